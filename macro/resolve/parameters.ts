// The values that a chain takes at run time. An input is a JavaScript expression; a slot is what SQL can bind or
// choose by: an input that has passed one check.
import { type Span, textOf } from "../diagnostics/diagnostic.js";
import type { DeclaredColumn } from "../plan/table.js";
import { type ColumnType, describeType } from "../plan/types.js";
import type { Declarations } from "../read/declarations.js";
import type { Syntax } from "../read/syntax.js";
import { digest, Ingredients } from "./fingerprint.js";

export interface Input {
  readonly syntax: Syntax;
  /** For an input in the body of a definition: the definition, and the input's place among its captures. */
  readonly captured?: { readonly by: Input; readonly index: number };
}

export interface ValueCheck {
  readonly kind: "value";
  readonly type: ColumnType;
  readonly nullable?: boolean;
  readonly list?: boolean;
  /** It is compared, so it may be a fraction whatever the type. */
  readonly compared?: boolean;
}

export type Check =
  | ValueCheck
  /** `any` is a value in raw SQL, and `anyKind` tells what it turned out to be. */
  | { readonly kind: "count" | "position" | "share" | "zone" | "cursor" | "any" | "anyKind" }
  /** A step into json: which kind it turned out to be, and its value as either. */
  | { readonly kind: "stepKind" | "stepKey" | "stepPosition" }
  | { readonly kind: "key"; readonly keys: readonly string[] }
  | {
      readonly kind: "rows";
      readonly columns: readonly DeclaredColumn[];
      readonly use: "inline" | "insert" | "upsert";
      /** The columns of a key that no two rows may share. */
      readonly distinct?: readonly string[];
    }
  /** The object of `update(!!changes)`: whether it sets any column, whether it sets one, and that one's value. */
  | { readonly kind: "changes"; readonly columns: readonly DeclaredColumn[] }
  | { readonly kind: "hasChange" | "change"; readonly column: DeclaredColumn };

/** `under` is the slot of the `when` that the slot's value is needed by. */
export type Slot = { readonly under?: number } & (
  | { readonly kind: "checked"; readonly input: Input; readonly check: Check }
  /** The condition of a `when`. `step` is its call, if that is in the chain's own text. */
  | { readonly kind: "condition"; readonly input: Input; readonly step?: Span }
  | { readonly kind: "wholeness"; readonly of: number }
  /** A slot of a chain that this one reads from. */
  | { readonly kind: "borrowed"; readonly input: Input; readonly source: Parameters; readonly index: number }
);

function describeCheck(check: Check): string {
  if (check.kind === "value") return JSON.stringify({ ...check, type: describeType(check.type) });
  if ("column" in check) return JSON.stringify([check.kind, check.column.name]);
  if (!("columns" in check)) return JSON.stringify(check);
  return JSON.stringify([
    check.kind === "rows" ? check.use : check.kind,
    check.columns.map(({ name, type, nullable }) => [name, describeType(type), nullable]),
  ]);
}

/**
 * One chain's slots. A chain that is a source is resolved again for its reader, into a table of its own that comes
 * out as it did in its own build. The numbers that the methods return are always those of the outermost chain.
 */
export class Parameters {
  readonly slots: Slot[] = [];
  readonly ingredients = new Ingredients();
  under?: number;
  private readonly inputs = new Map<string, Input>();
  private readonly inputKeys = new Map<Input, string>();
  private readonly byKey = new Map<string, number>();
  private readonly firstMentions = new Map<string, number>();
  private readonly outermost: number[] = [];

  constructor(
    private readonly declarations: Declarations,
    private readonly reader?: { readonly parameters: Parameters; readonly input: Input },
  ) {}

  input(syntax: Syntax): Input {
    const by = syntax.through && this.input(syntax.through);
    const key = `${syntax.node.pos}-${syntax.node.end}<${by ? this.inputKeys.get(by) : ""}`;
    let input = this.inputs.get(key);
    if (!input) {
      const captures = by ? this.declarations.captures(this.declarations.defineOf(by.syntax)) : [];
      input = { syntax, captured: by && { by, index: captures.findIndex(({ node }) => node === syntax.node) } };
      this.inputs.set(key, input);
      this.inputKeys.set(input, String(this.inputKeys.size));
    }
    return input;
  }

  /** Equal for two mentions of a const in one scope, under one `when`. */
  keyOfConstant(syntax: Syntax, text: string): string {
    return `${text} ${this.under} ${syntax.through ? this.inputKeys.get(this.input(syntax.through)) : ""}`;
  }

  private add(slot: Slot, key = String(this.slots.length)): number {
    const scoped = `${key} ${this.under}`;
    let index = this.byKey.get(scoped);
    if (index === undefined) {
      this.byKey.set(scoped, (index = this.slots.push({ ...slot, under: this.under }) - 1));
      const { reader } = this;
      const borrowed = reader?.parameters.add({ kind: "borrowed", input: reader.input, source: this, index });
      this.outermost.push(borrowed === undefined ? index : reader!.parameters.outermost[borrowed]!);
    }
    return index;
  }

  private addChecked(syntax: Syntax, check: Check): number {
    const input = this.input(syntax);
    return this.add({ kind: "checked", input, check }, `${this.inputKeys.get(input)} ${describeCheck(check)}`);
  }

  checked(syntax: Syntax, check: Check): number {
    return this.outermost[this.addChecked(syntax, check)]!;
  }

  /** For a `!!` of a plain variable or property, whose value is in `slot`: the slot of its first mention. */
  firstMention(syntax: Syntax, slot: number): number {
    const text = textOf(syntax.span);
    if (!/^[!\w$.()]+$/.test(text) || /[\w$)]\(/.test(text)) return slot;
    const key = this.keyOfConstant(syntax, text);
    if (!this.firstMentions.has(key)) this.firstMentions.set(key, slot);
    return this.firstMentions.get(key)!;
  }

  wholeness(syntax: Syntax, check: Check): number {
    const of = this.addChecked(syntax, check);
    return this.outermost[this.add({ kind: "wholeness", of }, `whole ${of}`)]!;
  }

  /** Runs `work` for the steps of a `when`, giving it the slot of the condition. */
  optionally<T>(condition: Syntax, step: Span | undefined, work: (slot: number) => T): T {
    const outer = this.under;
    this.under = this.add({ kind: "condition", input: this.input(condition), step });
    try {
      return work(this.outermost[this.under]!);
    } finally {
      this.under = outer;
    }
  }

  /** The layout of the values and, after a dot, what the chain does with them. */
  get fingerprint(): string {
    const layout = this.slots.map((slot) => (slot.kind === "checked" ? describeCheck(slot.check) : slot.kind));
    return `${digest(layout)}.${this.ingredients.digest}`;
  }
}
