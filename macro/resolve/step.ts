// One call of a verb, with its options set apart from its arguments.
import { fail, type Span } from "../diagnostics/diagnostic.js";
import { suggest } from "../diagnostics/suggest.js";
import type { Column } from "../plan/expr.js";
import type { Call, Entry, Syntax } from "../read/syntax.js";
import type { Context } from "./context.js";
import { constantFlag, constantText, spliced } from "./expand.js";
import type { Frame } from "./frame.js";
import type { Signature } from "./signature.js";

export interface Verb extends Signature {
  readonly options?: readonly string[];
  /** It leaves the columns as they are, so an error in it hides none in later steps. */
  readonly keepsColumns?: boolean;
  /** It may stand in a `when`. */
  readonly optional?: boolean;
  /** It only picks among the rows of a table, so a write may follow it. */
  readonly picksRows?: boolean;
  readonly apply: (step: Step) => Frame;
}

/** `["$price"]` in brackets is a column, and `$price` an option. */
const optionName = ({ key, computed }: Entry): string | undefined =>
  !computed && key?.kind === "literal" && String(key.value).startsWith("$") ? String(key.value) : undefined;

export function splitOptions(
  context: Context,
  given: readonly Syntax[],
  who: string,
  known: readonly string[],
): { args: Syntax[]; options: Map<string, Syntax> } {
  const options = new Map<string, Syntax>();
  const take = (name: string, { key, value }: Entry): void => {
    if (!known.includes(name)) {
      fail(
        key!.span,
        `\`${who}\` has no option \`${name}\`.`,
        known.length ? suggest(name, known, "options") : "It takes none.",
      );
    }
    if (options.has(name)) fail(key!.span, `\`${name}\` is given twice.`);
    options.set(name, value);
  };
  const args = spliced(context, given).flatMap((arg): Syntax[] => {
    if (arg.kind !== "object") return [arg];
    const entries = arg.entries.filter((entry) => {
      const name = optionName(entry);
      if (name !== undefined) take(name, entry);
      return name === undefined;
    });
    return entries.length ? [{ ...arg, entries }] : [];
  });
  return { args, options };
}

export class Step {
  readonly span: Span;
  readonly args: readonly Syntax[];
  readonly options: ReadonlyMap<string, Syntax>;

  constructor(
    readonly context: Context,
    readonly frame: Frame,
    readonly name: string,
    readonly call: Call,
    known: readonly string[],
  ) {
    this.span = call.span;
    ({ args: this.args, options: this.options } = splitOptions(context, call.args, name, known));
  }

  get columns(): readonly Column[] {
    return this.frame.columns;
  }

  flag(name: string, fallback = false): boolean {
    return constantFlag(this.context, this.options.get(name), name) ?? fallback;
  }

  text(name: string): string | undefined {
    const syntax = this.options.get(name);
    return syntax && constantText(this.context, syntax, `\`${name}\``);
  }

  oneOf<Value extends string>(name: string, values: readonly Value[]): Value | undefined {
    const value = this.text(name) as Value | undefined;
    if (value === undefined || values.includes(value)) return value;
    return fail(
      this.options.get(name)!.span,
      `\`${name}\` cannot be "${value}".`,
      suggest(value, values, "choices", JSON.stringify),
    );
  }
}
