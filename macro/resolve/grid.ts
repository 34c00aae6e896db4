// Tables that are made of lists.
import { fail, type Span } from "../diagnostics/diagnostic.js";
import { ascending, integer } from "../plan/build.js";
import type { Expr } from "../plan/expr.js";
import { type ColumnType, INTEGER, listOfType } from "../plan/types.js";
import type { Call, Syntax } from "../read/syntax.js";
import type { Context } from "./context.js";
import { expand, keyText, literalOf, tryConstant } from "./expand.js";
import { resolveTerm } from "./expression.js";
import { type Frame, requireDistinctNames } from "./frame.js";
import { expectList } from "./functions/lists.js";
import { PlainScope, RowScope, type Scope } from "./scope.js";
import { unnested } from "./verbs/nesting.js";
import { constantsFrame, crossed } from "./verbs/pivots.js";

export interface ListEntry {
  readonly name: string;
  readonly nameSpan: Span;
  readonly value: Syntax;
}

export function listEntries(context: Context, syntax: Syntax & { kind: "object" }): ListEntry[] {
  return syntax.entries.map(({ key, value }) =>
    key
      ? { name: keyText(context, key), nameSpan: key.span, value }
      : fail(value.span, "Nothing can be spread here.", "Write { name: list }."),
  );
}

/** A list that is written out, or given with `!!`, takes the type of the column that it is for. */
export function listFor(scope: Scope, given: Syntax, who: string, type?: ColumnType): Expr {
  const constant = given.kind === "value" ? tryConstant(scope.context, given) : undefined;
  const term = resolveTerm(scope, constant === undefined ? given : literalOf(constant, given));
  const wanted = type && term.beside?.(listOfType({ type, nullable: false }));
  if (wanted?.kind === "list") return term.as(wanted);
  if (term.isValue) {
    const hint = "Write crossJoin(inline(!!rows, { name: text() })), which declares the type.";
    fail(given.span, "Nothing here says what this list holds.", hint);
  }
  return expectList(term, who);
}

/** One row for each item of the list, in a last column, ordered by position. */
export function withItems(context: Context, frame: Frame, list: Expr, { name, nameSpan }: ListEntry): Frame {
  const rows = new RowScope(context, { ...frame, order: [] });
  const { item, position } = unnested(rows, list);
  context.noteReference(nameSpan, rows.assign(name, item, nameSpan));
  return { ...rows.frame, order: [ascending(position)] };
}

export const oneRow = (): Frame => ({ ...constantsFrame("one", INTEGER, [integer(1)]), columns: [] });

export function expandGrid(context: Context, { args, span }: Call): Frame {
  const lists = expand(context, args[0]!);
  if (lists.kind !== "object" || !lists.entries.length) {
    return fail(lists.span, "`expandGrid` takes an object of lists.", 'Write { n: seq(1, 3), shop: ["a", "b"] }.');
  }
  const frames = context.all(listEntries(context, lists), (entry) => {
    const frame = oneRow();
    const scope = new PlainScope(context, frame, "`expandGrid`", "Use `expand` on the rows that it needs.");
    return withItems(context, frame, listFor(scope, entry.value, "expandGrid"), entry);
  });
  const columns = frames.flatMap((frame) => frame.columns);
  requireDistinctNames(columns, span);
  return {
    relation: frames.map(({ relation }) => relation).reduce(crossed),
    columns,
    groups: [],
    order: frames.flatMap(({ order }) => order),
  };
}
