// `closest(left.at >= right.at)`: of a row's matches, only the nearest.
import { fail, type Span } from "../../diagnostics/diagnostic.js";
import { and, call, columnFor } from "../../plan/build.js";
import { type Call, columnsIn, conjunctsOf, type Expr, mapColumns, partsOf } from "../../plan/expr.js";
import { indexesOf } from "../../plan/optimize/columns.js";
import { Extender, filter, type Relation, spineOf } from "../../plan/relation.js";
import { standInFor, subquery } from "../../plan/subqueries/build.js";
import { MIRRORED } from "../../plan/subqueries/nearest-search.js";
import { trendOf } from "../../plan/trend.js";
import { BOOLEAN } from "../../plan/types.js";
import { type Frame, sharing } from "../frame.js";

/** The comparison within `closest`, with the left side's value first. */
export interface Closest {
  readonly fn: Call["fn"];
  readonly left: Expr;
  readonly right: Expr;
  /** The other parts of the join's condition. */
  readonly others: readonly Expr[];
}

/** Whether the nearest match has the largest value of the right side. */
export const looksBack = ({ fn }: Closest): boolean => fn.startsWith("greater");

function readsOnly(expr: Expr, { columns }: Frame): boolean {
  const read = columnsIn([expr]);
  return read.length > 0 && read.every(({ id }) => columns.some((column) => column.id === id));
}

export function closestIn(condition: Expr, marked: { test: Expr; span: Span }, left: Frame, right: Frame): Closest {
  const { test, span } = marked;
  const hint = "Write left.site == right.site && closest(left.at >= right.at).";
  if (test.kind !== "call" || !MIRRORED[test.fn]) fail(span, "`closest` takes one comparison: <, <=, > or >=.", hint);
  const parts = conjunctsOf(condition);
  if (!parts.includes(test)) fail(span, "`closest` must be the whole condition, or joined to the rest by &&.", hint);
  const others = parts.filter((part) => part !== test);
  const [a, b] = test.args as [Expr, Expr];
  if (readsOnly(a, left) && readsOnly(b, right)) return { fn: test.fn, left: a, right: b, others };
  if (readsOnly(b, left) && readsOnly(a, right)) return { fn: MIRRORED[test.fn]!, left: b, right: a, others };
  return fail(span, "`closest` compares a value of the left side with one of the right.", hint);
}

const isRepeatable = (expr: Expr): boolean =>
  [...partsOf([expr])].every(
    (part) => part.kind !== "raw" && part.kind !== "subquery" && !(part.kind === "call" && part.fn === "random"),
  );

function isKey(part: Expr, left: Frame, right: Frame): boolean {
  if (part.kind !== "call" || part.fn !== "equal") return false;
  return part.args.some((arg) => readsOnly(arg, left)) && part.args.some((arg) => readsOnly(arg, right));
}

function mayHaveIndex(relation: Relation): boolean {
  const { base, steps } = spineOf(relation);
  return base.kind === "scan" && steps.every(({ kind }) => kind === "extend") && indexesOf(base).flat().length > 0;
}

/**
 * Whether the part limits how far away a match may be, as `right.at > left.at - days(3)` does. If the nearest value
 * fails it then so do all others, and it can wait until that value is found.
 */
function isTolerance(part: Expr, closest: Closest, right: Frame): boolean {
  const [value, ...others] = columnsIn([closest.right, part]).filter((column) => readsOnly(column, right));
  if (others.some(({ id }) => id !== value!.id) || !isSameOrder(closest.right)) return false;
  return trendOf(part, value!) === (looksBack(closest) ? 1 : -1);
}

/** Whether it is a column, or one in a type that keeps all of its values apart. */
function isSameOrder(expr: Expr): boolean {
  return expr.kind === "column" || (expr.kind === "call" && expr.fn === "toTimestamp" && isSameOrder(expr.args[0]!));
}

/**
 * The join as one on equal values, after each left row has looked up the nearest value. plan/subqueries/nearest.ts
 * makes that fast. There is none if neither a sort nor an index can serve, or if the condition cannot be worked out
 * twice, as raw SQL cannot.
 */
export function byLookUp(
  left: Frame,
  right: Frame,
  closest: Closest,
): { left: Frame; right: Frame; condition: Expr } | undefined {
  const { fn, others } = closest;
  if (![closest.left, closest.right, ...others].every(isRepeatable)) return undefined;
  const ofRight = others.filter((part) => readsOnly(part, right));
  const ofLeft = others.filter((part) => readsOnly(part, left) || !columnsIn([part]).length);
  const ofBoth = others.filter((part) => !ofRight.includes(part) && !ofLeft.includes(part));
  const tolerances = ofBoth.filter((part) => isTolerance(part, closest, right));
  const searchedBy = ofBoth.filter((part) => !tolerances.includes(part));
  const isSortable = searchedBy.every((part) => isKey(part, left, right));
  if (!isSortable && (ofRight.length || !mayHaveIndex(right.relation))) return undefined;

  const candidates = new Extender(ofRight.length ? filter(right.relation, and(ofRight)) : right.relation);
  const columns = [...right.columns, candidates.add("value", closest.right)];
  const read = sharing({ ...right, relation: candidates.relation, columns, order: [] });
  const [searched, joined] = [read(), read()];
  const within = (copy: Frame, expr: Expr): Expr =>
    mapColumns(expr, (column) => copy.columns[columns.findIndex(({ id }) => id === column.id)] ?? column);

  const value = searched.columns.at(-1)!;
  const ties = and([...searchedBy.map((part) => within(searched, part)), call(fn, [closest.left, value], BOOLEAN)]);
  const args = columnsIn([ties]).filter((column) => readsOnly(column, left));
  const outer = args.map(standInFor);
  const condition = mapColumns(ties, (column) => outer[args.indexOf(column)] ?? column);
  const extreme = looksBack(closest) ? "max" : "min";
  const expr: Expr = { kind: "aggregate", fn: extreme, args: [value], order: [], type: value.type, nullable: true };
  const aggregates = [{ column: columnFor("nearest", expr), expr }];
  const relation: Relation = { kind: "group", input: filter(searched.relation, condition), keys: [], aggregates };
  const rows = new Extender(left.relation);
  const nearest = rows.add("nearest", subquery({ relation, outer, value: aggregates[0]!.column }, args, true));

  const isNearest = call("equal", [joined.columns.at(-1)!, nearest], BOOLEAN);
  // plan/subqueries/nearest-row.ts counts on this order: first all that the search has tested, and then the rest.
  const parts = [...searchedBy, isNearest, ...tolerances, ...ofLeft].map((part) => within(joined, part));
  return {
    left: { ...left, relation: rows.relation, target: undefined },
    right: { ...joined, columns: joined.columns.slice(0, -1) },
    condition: and(parts),
  };
}
