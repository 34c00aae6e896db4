import { fail, type Span } from "../diagnostics/diagnostic.js";
import type { Syntax } from "../read/syntax.js";

/** What messages and editors show of a verb or a function. */
export interface Signature {
  /** Such as `round(x, digits?)` or `coalesce(x, ...others)`. The count of arguments is checked against it. */
  readonly usage: string;
  readonly summary: string;
}

/** A table by name, in which a name such as "constructor" finds nothing. */
export const byName = <Entry extends Signature>(
  ...families: readonly (readonly Entry[])[]
): ReadonlyMap<string, Entry> => new Map(families.flat().map((entry) => [/(\w+)(\(|$)/.exec(entry.usage)![1]!, entry]));

export function checkArguments(
  { usage, options = [] }: Signature & { readonly options?: readonly string[] },
  name: string,
  args: readonly Syntax[],
  span: Span,
): void {
  const parameters = /\((.*)\)/.exec(usage)![1]!.split(", ").filter(Boolean);
  const least = parameters.filter((each) => !/^\.\.\.|\?$/.test(each)).length;
  const most = parameters.some((each) => each.startsWith("...")) ? Infinity : parameters.length;
  if (args.length < least) {
    fail(
      span,
      `\`${name}\` needs ${least === most ? "" : "at least "}${least} argument${least === 1 ? "" : "s"}.`,
      `Write ${usage}.`,
    );
  }
  if (args.length > most) {
    const ofOptions = options.length ? ` Options go in a last object: { ${options.join(", ")} }.` : "";
    fail(
      args[most]!.span,
      `\`${name}\` takes ${most ? `at most ${most}` : "no"} argument${most === 1 ? "" : "s"}.`,
      `Write ${usage}.${ofOptions}`,
    );
  }
}
