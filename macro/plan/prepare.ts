// The passes that a plan goes through before it is cut into selects, in their order.
import type { Measure } from "./capabilities.js";
import { emulate } from "./emulate.js";
import type { Engine } from "./hooks.js";
import { withNumberedTies } from "./number-ties.js";
import { suspectOwnFunctions } from "./own-functions.js";
import { prune } from "./prune.js";
import { isRecursion, type QueryPlan, type Relation, rewrite } from "./relation.js";
import { spill } from "./spill.js";
import { planSubqueries } from "./subqueries/index.js";
import { planNearest } from "./subqueries/nearest.js";
import { planTotals } from "./totals.js";

/** The rows of an update or a remove must stay those of one table, with no join. */
export type Use = "read" | "write";

/** The select of a lock must read its table itself, and no CTE can read a recursion's round. */
function mustKeepShape(root: Relation): boolean {
  let found = false;
  rewrite(
    root,
    (step) => {
      found ||= step.kind === "limit" && step.lock !== undefined;
      return step;
    },
    (combine) => {
      found ||= isRecursion(combine);
      return combine;
    },
  );
  return found;
}

export function prepare(given: QueryPlan, engine: Engine, measure: Measure, use: Use): QueryPlan {
  const plan = engine.steadyTies ? given : withNumberedTies(given);
  const wanted = [...plan.columns, ...plan.order.map((key) => key.expr)];
  const emulated = (root: Relation): Relation => emulate(root, engine);

  let relation = engine.ownRowFunctions ? suspectOwnFunctions(plan.relation) : plan.relation;
  relation = planTotals(relation, engine);
  relation = prune(relation, wanted);
  if (use === "read") {
    const searched = planNearest(relation, engine);
    if (searched !== relation && !mustKeepShape(relation)) relation = prune(searched, wanted);
    relation = planSubqueries(relation, engine);
    const optimized = engine.hooks.optimize?.(relation) ?? relation;
    if (optimized !== relation && !mustKeepShape(relation)) relation = prune(optimized, wanted);
  }
  relation = engine.hooks.rewrite?.(relation, emulated) ?? emulated(relation);
  relation = spill(relation, measure);
  return { ...plan, relation };
}
