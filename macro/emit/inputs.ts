// The JavaScript that stays at a chain's place: its `!!` values, and the chains and definitions that bring more.
import { contains, type Span } from "../diagnostics/diagnostic.js";
import type { Syntax } from "../read/syntax.js";
import { spanOf } from "../read/project.js";
import type { Input, Slot } from "../resolve/parameters.js";

/** Source text that stays as it is, though it may hold chains of its own. */
export interface Kept {
  readonly span: Span;
  /** The `!!` of a source call's arguments, which JavaScript would read as a conversion to boolean. */
  readonly without: readonly Span[];
  /** The checks that the value meets, which say what type it must have. */
  readonly slots: readonly Slot[];
}

/** Generated code and kept source, in source order. */
export type Piece = string | Kept;

export function keptOf(syntax: Syntax, slots: readonly Slot[] = []): Kept {
  const marks = (syntax.kind === "call" ? syntax.args : []).filter(({ kind }) => kind === "value");
  const without = marks.map(({ span, node }) => ({ file: span.file, start: span.start, end: spanOf(node).start }));
  return { span: spanOf(syntax.node), without, slots };
}

export interface Branch {
  readonly input: Input;
  readonly kept: Kept;
  /** For the condition of a `when`: its call, and the inputs within, which are evaluated only if it holds. */
  readonly step?: Span;
  readonly inner: Branch[];
}

export interface Arguments {
  readonly pieces: readonly Piece[];
  readonly parameters: readonly string[];
  /** How the generated function reads each input. */
  readonly access: ReadonlyMap<Input, string>;
}

/** The input that stands in the chain's own text: for a capture, its definition. */
export const outermost = (input: Input): Input => (input.captured ? outermost(input.captured.by) : input);

/** The inputs in source order, each `when`'s under its condition. */
export function branchesOf(slots: readonly Slot[]): Branch[] {
  const uses = new Map<Input, Slot[]>();
  for (const slot of slots) {
    if (slot.kind === "wholeness") continue;
    const input = outermost(slot.input);
    if (!uses.has(input)) uses.set(input, []);
    if (input === slot.input) uses.get(input)!.push(slot);
  }
  const roots: Branch[] = [];
  const open: Branch[] = [];
  for (const [input, own] of [...uses].sort(([a], [b]) => a.syntax.node.pos - b.syntax.node.pos)) {
    const step = own.find((slot) => slot.kind === "condition")?.step;
    const branch: Branch = { input, kept: keptOf(input.syntax, own), step, inner: [] };
    while (open.length && !contains(open.at(-1)!.step!, branch.kept.span)) open.pop();
    (open.at(-1)?.inner ?? roots).push(branch);
    if (step) open.push(branch);
  }
  return roots;
}

/** `when(!!a, filter(x > !!b))` passes `(a) ? [b] : undefined`, which also narrows `b` by `a` for the type checker. */
export function argumentsOf(slots: readonly Slot[]): Arguments {
  const roots = branchesOf(slots);
  const access = new Map<Input, string>();
  const spell = (branches: readonly Branch[], path: (index: number) => string): Piece[] =>
    branches.flatMap(({ input, kept, inner }, i) => {
      access.set(input, path(i));
      const own = inner.length
        ? ["(", kept, ") ? [", ...spell(inner, (j) => `${path(i)}[${j}]`), "] : undefined"]
        : [kept];
      return i ? [", ", ...own] : own;
    });
  const parameters = roots.map((_, i) => `value${i + 1}`);
  return { pieces: spell(roots, (i) => parameters[i]!), parameters, access };
}
