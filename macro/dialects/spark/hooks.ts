// Where the planner meets what Spark asks of a statement.
import { type Column, columnsIn, type Expr, hasSubquery, mapSubqueries } from "../../plan/expr.js";
import type { Hooks } from "../../plan/hooks.js";
import { Extender, mapExprs, type Relation, rewrite, type Step } from "../../plan/relation.js";
import type { Addition, From, Select, SelectTree } from "../../plan/select.js";
import { isNested } from "../../plan/types.js";
import { Unsupported } from "../../sql/dialect.js";
import { mapWindows, withPositions } from "../rewrites.js";
import { repeatedAndUnsteady } from "../repeated-ctes.js";
import { withCycleCheck } from "./recursion.js";
import { isJoinedSubquery } from "./semi-joins.js";
import { totals } from "./totals.js";
import { fitted } from "./windows.js";

/** Spark takes a subquery in a select's list, and not in a lambda, a window, a sort key or a join's condition. */
function withSubqueriesApart(step: Step): Step {
  if ("right" in step) {
    if (hasSubquery(step.condition)) throw new Unsupported("a chain in a join's condition that reads both sides");
    return step;
  }
  const before = new Extender(step.input);
  const apart = mapExprs(step, (expr) => mapSubqueries(expr, (subquery) => before.add("value", subquery, true)));
  return { ...apart, input: before.relation };
}

function rewritePlan(root: Relation, emulate: (root: Relation) => Relation): Relation {
  const placed = rewrite(emulate(root), (step) => (step.kind === "group" ? withPositions(step) : step), withCycleCheck);
  return rewrite(rewrite(placed, withSubqueriesApart), (step) => mapWindows(step, fitted));
}

const sortedBy = ({ order, result }: Addition): Column[] =>
  columnsIn((order ?? result?.order ?? []).map(({ expr }) => expr));

/** ORDER BY takes no window and no subquery. */
const sortsByWindow = (select: Select, addition: Addition): boolean =>
  sortedBy(addition).some((column) => select.windowed.has(column.id) || hasSubquery(select.inline(column)));

/**
 * After HAVING, Spark 4.1 sorts only by what is selected. This fails with UNRESOLVED_COLUMN:
 *
 *     SELECT y FROM a GROUP BY y HAVING SUM(x) > 1 ORDER BY SUM(x)
 */
function sortsPastHaving({ having }: Select, addition: Addition): boolean {
  // An enum sorts by the places of its labels.
  const isSelected = ({ id, type }: Column): boolean =>
    type.kind !== "enum" && Boolean(addition.result?.columns.some((column) => column.id === id));
  return having.length > 0 && !sortedBy(addition).every(isSelected);
}

/**
 * Spark 4.1 does not know a computed key again beside a window, and a stored real is read by a computation. This fails
 * with MISSING_AGGREGATION:
 *
 *     SELECT IF(x + 1 IS NULL, NULL, RANK() OVER (ORDER BY x + 1)) FROM a GROUP BY x + 1
 */
function windowsComputedKeys({ groupBy = [] }: Select, { clause, computes }: Addition): boolean {
  const isPlain = (key: Expr): boolean => key.kind === "column" && key.type.kind !== "real";
  return clause === "window" && computes !== undefined && !groupBy.every(isPlain);
}

/** The JSON of a list may be made with a lambda. */
const givesJsonOfSubquery = (select: Select, { result }: Addition): boolean =>
  Boolean(result?.columns.some((column) => isNested(column.type) && hasSubquery(select.inline(column))));

const CUTS = [sortsByWindow, sortsPastHaving, windowsComputedKeys, givesJsonOfSubquery, isJoinedSubquery];

function isUnion({ source }: From): boolean {
  if (!("body" in source) || source.materialized || source.body.kind === "scan") return false;
  return source.body.kind === "combine" || source.body.froms.some(isUnion);
}

/**
 * Spark 4.1 copies a select's list into each arm of a union below it, and then fails on a subquery: "key not found".
 *
 *     SELECT EXISTS (SELECT 1 FROM b WHERE u.x < b.x) FROM (SELECT x FROM a UNION ALL SELECT x FROM c) AS u
 */
const looksUpFromUnion = (select: Select, { computes = [] }: Addition): boolean =>
  computes.some(hasSubquery) && select.froms.some(isUnion);

function cutBefore(select: Select, addition: Addition): "plain" | "materialized" | undefined {
  if (CUTS.some((isNeeded) => isNeeded(select, addition))) return "plain";
  return looksUpFromUnion(select, addition) ? "materialized" : undefined;
}

/** Spark evaluates a CTE anew for each reader. Given rows gain nothing from being kept. */
function materializeRepeated(tree: SelectTree): void {
  const repeated = repeatedAndUnsteady(tree);
  for (const cte of tree.ctes) cte.materialized = repeated.has(cte) || (cte.materialized && cte.body.kind !== "scan");
}

export const hooks: Hooks = {
  totals,
  rewrite: rewritePlan,
  cutBefore,
  finish: materializeRepeated,
};
