// The one rule of whether a step can join the current SELECT, or has to start a new one. It can if its clause comes no
// earlier than those that are there, if it copies no long or pinned expression, if that clause can hold it, and if the
// engine does not object.
import type { Measure } from "./capabilities.js";
import {
  alwaysAggregates,
  columnsIn,
  type Expr,
  hasInnerScope,
  hasSubquery,
  hasWindow,
  mayBeConstant,
  opensScope,
  partsOf,
  sameKey,
} from "./expr.js";
import type { Engine } from "./hooks.js";
import { changesRowCount, hasHoleInSubquery, rawsIn } from "./raw-text.js";
import { type Addition, type Clause, CLAUSES, type Select } from "./select.js";

/** Characters that an expression may gain from the definitions of the columns that it reads. */
const MAX_INLINED = 320;

/** Engines limit the tables of one select, some to 61. */
export const MAX_JOINS = 50;

/** How a select becomes a CTE. "copies" is a plain one whose purpose is to keep an expression from being copied. */
export type Cut = "plain" | "copies" | "materialized";

/** The cut that `select` needs before it gets the addition, if it needs one. */
export function cutBefore(select: Select, addition: Addition, engine: Engine, measure: Measure): Cut | undefined {
  if (select.readsRound) return undefined;
  const asked = engine.hooks.cutBefore?.(select, addition);
  if (asked === "plain" || comesTooLate(select, addition)) return "plain";
  if (entersScope(select, addition)) return "plain";
  // Where a CTE cannot read the row around its subquery, a copy is the only way.
  if (wouldCopy(select, addition, measure) && (engine.correlates !== "directly" || !select.isCorrelated)) {
    return "copies";
  }
  return asked ?? (fits(select, addition) ? undefined : "plain");
}

function lastClause(select: Select): Clause {
  if (select.limit) return "limit";
  if (select.distinctOn) return "distinctOn";
  if (select.windowed.size || select.rowChanging.length) return "window";
  if (select.groupBy) return "having";
  return select.hasRawCondition ? "where" : "from";
}

const readsAny = (exprs: readonly Expr[], ids: Pick<ReadonlySet<number>, "has">): boolean =>
  columnsIn(exprs).some(({ id }) => ids.has(id));

/** Whether SQL would evaluate the addition before something that it has to follow. */
function comesTooLate(select: Select, { clause, computes = [], keys = [] }: Addition): boolean {
  if (select.unnest || select.totals) return true;
  const last = lastClause(select);
  if (CLAUSES.indexOf(clause) < CLAUSES.indexOf(last)) return true;
  if (clause === last && (clause === "limit" || clause === "distinctOn")) return true;
  // A window or DISTINCT ON would see the rows as they were before an `unnest`. Two such calls go in step, as in SQL.
  const goesInStep = computes.some(changesRowCount) && !computes.some(hasWindow);
  const seesRows = clause === "distinctOn" || (clause === "window" && !goesInStep);
  if (seesRows && select.rowChanging.length) return true;
  // Within a subquery of raw SQL, COUNT(*) would count that subquery's rows.
  if (select.groupBy && rawsIn(computes).some(hasHoleInSubquery)) return true;
  if (clause === "window" && readsAny(computes, select.windowed)) return true;
  // As a key, a random number would be drawn a second time.
  return readsAny(keys, select.volatile);
}

/** Whether the addition would put something of this select into a SELECT of its own, where it means something else. */
function entersScope(select: Select, { clause, computes = [], keys = [] }: Addition): boolean {
  // Each copy of a subquery has aliases of its own, so GROUP BY would not know it for the selected one.
  if (clause === "group" && keys.some((key) => hasSubquery(select.inline(key)))) return true;
  const scopes = [...partsOf(computes.filter(hasInnerScope))].filter(opensScope);
  // An aggregate or a window would run over the inner rows.
  if (select.groupBy ? columnsIn(scopes).length > 0 : readsAny(scopes, select.windowed)) return true;
  // A subquery would run for the rows that the limit drops.
  return Boolean(select.limit) && scopes.some((part) => part.kind === "subquery" && part.args.length > 0);
}

function wouldCopy(select: Select, { computes = [] }: Addition, measure: Measure): boolean {
  if (readsAny(computes, select.pinned)) return true;
  if (!readsAny(computes, select.definitions)) return false;
  return computes.some((expr) => measure(select.inline(expr)) - measure(expr) > MAX_INLINED);
}

/** What each kind of addition needs of its select. */
function fits(select: Select, addition: Addition): boolean {
  const { clause, distinctBy = [], result, side } = addition;
  if (result) return keepsItsRows(select, result.columns) && takesOrder(select, result.order);
  if (side) return side.of === "subquery" ? canBeCorrelated(select) : canBeJoined(select, side);
  if (clause === "group") return takesGroupKeys(select, addition);
  if (clause === "distinctOn") return distinctBy.every((key) => select.inline(key).kind === "column");
  // DISTINCT ON has the ORDER BY for itself.
  return clause !== "limit" || !select.distinctOn;
}

type Result = NonNullable<Addition["result"]>;

function takesGroupKeys(select: Select, { keys = [], computes = [], totals }: Addition): boolean {
  // Two keys that are spelled alike, or one within another, would be summed over together.
  if (totals) return !readsAny(keys, select.definitions);
  const computed = keys.map((key) => select.inline(key)).filter(({ kind }) => kind !== "column");
  // An engine may not recognize a computed key within a subquery.
  if (computed.length && rawsIn(computes).some(hasHoleInSubquery)) return false;
  // GROUP BY would read a constant number as a column's position.
  return !computed.some(mayBeConstant);
}

/** Some columns decide how many rows there are, and only a CTE can select one that the result lacks. */
function keepsItsRows(select: Select, columns: Result["columns"]): boolean {
  if (select.rowChanging.some(({ id }) => !columns.some((column) => column.id === id))) return false;
  // A summary of all rows is one row only while an aggregate is selected.
  return select.groupBy?.length !== 0 || columns.some((column) => alwaysAggregates(select.inline(column)));
}

/** A select has one ORDER BY, so a limit's must serve the result too. */
function takesOrder({ limit, distinctOn }: Select, order: Result["order"]): boolean {
  if (!order.length) return true;
  if (distinctOn) return false;
  return !limit || order.every((key, i) => limit.order[i] && sameKey(key, limit.order[i]));
}

/** Not every engine takes a right or full join in a subquery that reads the select around it. */
const canBeCorrelated = (select: Select): boolean => !select.hasRightOrFullJoin;

/** On the null side of an outer join, `x ?? 0` or a constant must be null for a missing row, and only a field is. */
const hasOnlyFields = (select: Select): boolean =>
  [...select.definitions.values()].every((definition) => definition.kind === "column");

function canBeJoined(select: Select, { of: how, is }: NonNullable<Addition["side"]>): boolean {
  const mostJoins = is === "left" ? MAX_JOINS - 1 : 0;
  if (select.joins.length > mostJoins) return false;
  const isNullSide = how === "full" || how === (is === "left" ? "right" : "left");
  if (!isNullSide) return true;
  // The filters of a left join's right side move into its ON. Any other null side must be filtered before the join.
  const keepsFilters = select.where.every((condition) => how === "left" && "expr" in condition);
  return keepsFilters && hasOnlyFields(select);
}
