// Where the planner meets what Spark asks of a statement.
import { columnsIn, type Expr, hasSubquery, mapSubqueries } from "../../plan/expr.js";
import type { Hooks } from "../../plan/hooks.js";
import { Extender, mapExprs, type Relation, rewrite, type Step } from "../../plan/relation.js";
import type { Addition, Select, SelectTree } from "../../plan/select.js";
import { Unsupported } from "../../sql/dialect.js";
import { mapWindows, withPositions } from "../rewrites.js";
import { repeatedAndUnsteady } from "../repeated-ctes.js";
import { withCycleCheck } from "./recursion.js";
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

/** ORDER BY takes no window and no subquery. A limit does not say what it sorts by. */
function sortsByWindow(select: Select, { clause, keys = [] }: Addition): boolean {
  const isUnsortable = (id: number): boolean => {
    const definition = select.definitions.get(id);
    return select.windowed.has(id) || (definition !== undefined && hasSubquery(definition));
  };
  if (clause === "limit") return [...select.definitions.keys()].some(isUnsortable);
  return columnsIn(keys).some(({ id }) => isUnsortable(id));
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

const CUTS = [sortsByWindow, windowsComputedKeys];

/** Spark evaluates a CTE anew for each reader. Given rows gain nothing from being kept. */
function materializeRepeated(tree: SelectTree): void {
  const repeated = repeatedAndUnsteady(tree);
  for (const cte of tree.ctes) cte.materialized = repeated.has(cte) || (cte.materialized && cte.body.kind !== "scan");
}

export const hooks: Hooks = {
  rewrite: rewritePlan,
  cutBefore: (select, addition) => (CUTS.some((isNeeded) => isNeeded(select, addition)) ? "plain" : undefined),
  finish: materializeRepeated,
};
