// The `name: expression` entries of a verb, with `across` laid out.
import { excerpt, fail, type Span } from "../diagnostics/diagnostic.js";
import type { Column } from "../plan/expr.js";
import { type Call, columnName, isCallOf, type Name, type Syntax } from "../read/syntax.js";
import { applied, asName, constantOf, constantText, expand, keyText, spliced } from "./expand.js";
import { except, findColumn } from "./frame.js";
import type { Scope } from "./scope.js";
import { selectColumns } from "./selectors.js";
import { checkArguments, type Signature } from "./signature.js";
import { splitOptions } from "./step.js";

export interface NamedSyntax {
  readonly name: string;
  readonly nameSpan: Span;
  readonly value: Syntax;
}

export const ACROSS: Signature = {
  usage: "across(columns, fn?)",
  summary: "One entry for each column and function. Takes $names.",
};

/** The columns that `across`, `ifAny` and `ifAll` run over: never those that the rows are grouped by. */
export function columnsAcross(scope: Scope, selector: Syntax): Column[] {
  const chosen = selectColumns(scope, [selector]);
  for (const { name, span } of namesIn(scope, selector)) {
    const column = findColumn(scope.partition, name);
    if (column && chosen.includes(column)) {
      fail(
        span,
        `The rows are grouped by \`${name}\`, so \`across\`, \`ifAny\` and \`ifAll\` cannot take it.`,
        "Leave it out of the list and write an expression for it, or ungroup first.",
      );
    }
  }
  return except(chosen, scope.partition);
}

/** The columns that a selector names outright. To pass over one of these would be to ignore what was asked. */
function namesIn(scope: Scope, selector: Syntax): Name[] {
  const { context, columns } = scope;
  const syntax = expand(context, selector, (name) => findColumn(columns, name) !== undefined);
  if (syntax.kind === "array") return spliced(context, syntax.items).flatMap((item) => namesIn(scope, item));
  if (syntax.kind !== "value" && syntax.kind !== "literal") return [asName(context, syntax) ?? []].flat();
  return [constantOf(context, syntax, "A column's name")].flat().map((name) => columnName(String(name), syntax));
}

export function fillPattern(pattern: string, values: Readonly<Record<string, string>>, span: Span): string {
  return pattern.replace(/\{(\.?\w*)\}/g, (whole, key: string) => {
    const known = Object.keys(values)
      .map((each) => `{${each}}`)
      .join(" and ");
    return Object.hasOwn(values, key)
      ? values[key]!
      : fail(span, `A name pattern has no ${whole}.`, `It can hold ${known}.`);
  });
}

export function across(scope: Scope, call: Call): NamedSyntax[] {
  const { context } = scope;
  const { args, options } = splitOptions(context, call.args, "across", ["$names"]);
  checkArguments(ACROSS, "across", args, call.span);
  const [selector, given] = args as [Syntax, Syntax?];
  const nameOf = (fn: Syntax, i: number): string => (fn.kind === "name" ? fn.name : String(i + 1));
  let fns: { name: string; fn?: Syntax }[] = [{ name: given ? nameOf(given, 0) : "1", fn: given }];
  if (given?.kind === "array") fns = given.items.map((fn, i) => ({ name: nameOf(fn, i), fn }));
  if (given?.kind === "object") {
    fns = given.entries.map(({ key, value }) => ({
      name: key ? keyText(context, key) : fail(value.span, "Nothing can be spread here."),
      fn: value,
    }));
  }
  const names = options.get("$names");
  const several = given?.kind === "array" || given?.kind === "object";
  const pattern = names ? constantText(context, names, "`$names`") : several ? "{col}_{fn}" : "{col}";
  const seen = new Set<string>();
  return columnsAcross(scope, selector).flatMap((column) =>
    fns.map(({ name: fnName, fn }) => {
      const span = (names ?? call).span;
      const name = fillPattern(pattern, { col: column.name, fn: fnName }, span);
      if (seen.has(name)) {
        fail(span, `This \`across\` would make two columns named \`${name}\`.`, "Put {col} and {fn} in its $names.");
      }
      seen.add(name);
      const reference = columnName(column.name, selector);
      return { name, nameSpan: call.span, value: fn ? applied(fn, [reference]) : reference };
    }),
  );
}

/**
 * The entries of `args`, in batches that see the same columns: one entry, or all of one `across`. It is lazy, so that
 * an `across` chooses among the columns that the entries before it have made.
 */
export function* entriesOf(scope: Scope, args: readonly Syntax[], verb: string): Generator<NamedSyntax[]> {
  const { context } = scope;
  for (const arg of args) {
    const syntax = expand(context, arg, (name) => findColumn(scope.columns, name) !== undefined);
    const name = asName(context, syntax);
    if (name) yield [{ name: name.name, nameSpan: name.span, value: name }];
    else if (isCallOf(syntax, "across")) yield across(scope, syntax);
    else if (syntax.kind !== "object") {
      fail(syntax.span, "A new column needs a name.", `Write ${verb}({ name: ${excerpt(syntax.span)} }).`);
    } else {
      for (const { key, value } of syntax.entries) {
        if (key) yield [{ name: keyText(context, key), nameSpan: key.span, value }];
        else yield* entriesOf(scope, [spreadable(scope, value)], verb);
      }
    }
  }
}

function spreadable({ context }: Scope, value: Syntax): Syntax {
  const syntax = expand(context, value);
  if (syntax.kind === "object" || isCallOf(syntax, "across")) return syntax;
  return fail(value.span, "Only across(...), or a definition of entries, can be spread here.");
}
