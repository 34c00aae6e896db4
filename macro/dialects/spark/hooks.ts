// Where the planner meets what Spark asks of a statement.
import { type Column, columnsIn, type Expr } from "../../plan/expr.js";
import type { Hooks } from "../../plan/hooks.js";
import { type Relation, rewrite } from "../../plan/relation.js";
import type { Addition, Select, SelectTree } from "../../plan/select.js";
import { mapWindows, withPositions } from "../rewrites.js";
import { repeatedAndUnsteady } from "../repeated-ctes.js";
import { withCycleCheck } from "./recursion.js";
import { isJoinedSubquery } from "./semi-joins.js";
import { totals } from "./totals.js";
import { fitted } from "./windows.js";

function rewritePlan(root: Relation, emulate: (root: Relation) => Relation): Relation {
  const placed = rewrite(emulate(root), (step) => (step.kind === "group" ? withPositions(step) : step), withCycleCheck);
  return rewrite(placed, (step) => mapWindows(step, fitted));
}

const sortedBy = ({ order, result }: Addition): Column[] =>
  columnsIn((order ?? result?.order ?? []).map(({ expr }) => expr));

/** ORDER BY takes no window. */
const sortsByWindow = (select: Select, addition: Addition): boolean =>
  sortedBy(addition).some(({ id }) => select.windowed.has(id));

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

const CUTS = [sortsByWindow, sortsPastHaving, windowsComputedKeys, isJoinedSubquery];

/** Spark evaluates a CTE anew for each reader. Given rows gain nothing from being kept. */
function materializeRepeated(tree: SelectTree): void {
  const repeated = repeatedAndUnsteady(tree);
  for (const cte of tree.ctes) cte.materialized = repeated.has(cte) || (cte.materialized && cte.body.kind !== "scan");
}

export const hooks: Hooks = {
  totals,
  rewrite: rewritePlan,
  cutBefore: (select, addition) => (CUTS.some((isNeeded) => isNeeded(select, addition)) ? "plain" : undefined),
  finish: materializeRepeated,
};
