// Chains within expressions.
import { fail, type Span } from "../../diagnostics/diagnostic.js";
import { listOf } from "../../diagnostics/suggest.js";
import { and, isNotNull, isNull, literal, or, test, TRUE } from "../../plan/build.js";
import { type Column, columnsIn, type Expr, mapColumns } from "../../plan/expr.js";
import { filter, type Relation, spineOf } from "../../plan/relation.js";
import { standInFor, subquery } from "../../plan/subqueries/build.js";
import { BOOLEAN } from "../../plan/types.js";
import { isUnique } from "../../plan/unique.js";
import { type Call, columnName, type Syntax } from "../../read/syntax.js";
import { comparable } from "../compare.js";
import { type Frame, namesOf, sharing } from "../frame.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import { checkArguments } from "../signature.js";
import { Step } from "../step.js";
import { closed, type Term } from "../term.js";
import { labelOf, type Matching, matchingOf, otherFrame } from "../verbs/join-keys.js";

export interface Matches {
  /** The rows of the other side that match the row around them. */
  readonly relation: Relation;
  readonly outer: readonly Column[];
  /** The column of this side that each of `outer` stands for. */
  readonly args: readonly Column[];
}

export function matchesOf({ right, condition }: Matching, own: readonly Column[]): Matches {
  const read = new Set(columnsIn([condition]).map(({ id }) => id));
  const args = own.filter(({ id }) => read.delete(id));
  const outer = args.map(standInFor);
  const inner = mapColumns(condition, (column) => outer[args.findIndex(({ id }) => id === column.id)] ?? column);
  return { relation: condition === TRUE ? right.relation : filter(right.relation, inner), outer, args };
}

function exists({ context, scope, name, args, span, term }: Invocation): Expr {
  const call: Call = { kind: "call", callee: args[0]!, args, span, node: args[0]!.node };
  const step = new Step(context, { ...scope.frame, columns: scope.columns }, name, call, ["$nullsMatch"]);
  checkArguments({ usage: "exists(other, by?)", summary: "" }, name, step.args, span);
  const matching = matchingOf(step, (within, syntax) => term(syntax, within), true);
  const { args: columns, ...query } = matchesOf(matching, scope.columns);
  // In a summary, it is the scope that knows whether a column can be read.
  const values = scope.side ? columns : columns.map((column) => scope.column(columnName(column.name, call)));
  return { ...subquery(query, values), span };
}

function onlyColumn({ columns }: Frame, source: Syntax, who: string): Column {
  if (columns.length === 1) return columns[0]!;
  return fail(
    source.span,
    `\`${who}\` needs a chain with one column, and \`${labelOf(source)}\` has ${listOf(namesOf(columns))}.`,
    "Keep one with select, after ungroup() if it is grouped.",
  );
}

/** Whether it ends in a summary of all rows, which has a row even over none. */
function hasRow(relation: Relation): boolean {
  const { base, steps } = spineOf(relation);
  const last = steps.findLast(({ kind }) => kind !== "extend");
  if (last) return last.kind === "group" && !last.keys.length;
  return base.kind === "reuse" && hasRow(base.shared.relation);
}

function scalar(invocation: Invocation): Expr {
  const { name, args, span } = invocation;
  const other = otherFrame(invocation, args[0]!);
  const value = onlyColumn(other, args[0]!, name);
  const { relation } = other;
  if (!isUnique(relation, [])) {
    fail(
      span,
      "`scalar` needs a chain with at most one row, and this one may have more.",
      "End it with a summarize that has no groups or with head(1), or filter it by == on a unique key.",
    );
  }
  return { ...subquery({ relation, outer: [], value }, [], value.nullable || !hasRow(relation)), span };
}

/** `isIn(x, other)`. SQL's IN would make a null among the values turn every miss into null. */
export function isInChain(invocation: Invocation, x: Term, source: Syntax): Expr {
  const { name, span } = invocation;
  const read = sharing(otherFrame(invocation, source));
  const other = read();
  const column = onlyColumn(other, source, name);
  const [sought, offered] = comparable([x, closed(column, source.span)], span, name) as [Expr, Expr];
  const standIn = standInFor(sought);
  const asking = (relation: Relation, outer: Column[], args: Expr[]): Expr & { span?: Span } => ({
    ...subquery({ relation, outer }, args),
    span,
  });
  const found = asking(filter(other.relation, test("equal", standIn, offered)), [standIn], [sought]);
  if (!sought.nullable) return found;
  const again = read();
  const hasValue = asking(filter(again.relation, isNotNull(again.columns[0]!)), [], []);
  return or([found, and([isNull(sought), hasValue, literal(null, BOOLEAN)])]);
}

export const subqueries: readonly ChainFunction[] = [
  fn("exists(other, by?, options?)", "Whether a row of the other chain matches, as in a join. Never null.", exists),
  fn("scalar(other)", "The value of a chain with one column and at most one row, or null.", scalar),
];
