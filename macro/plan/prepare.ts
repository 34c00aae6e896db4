// The passes that a plan goes through before it is cut into selects, in their order.
import type { Measure } from "./capabilities.js";
import { emulate } from "./emulate.js";
import type { Engine } from "./hooks.js";
import { withNumberedTies } from "./number-ties.js";
import { suspectOwnFunctions } from "./own-functions.js";
import { prune } from "./prune.js";
import type { QueryPlan, Relation } from "./relation.js";
import { spill } from "./spill.js";
import { planSubqueries } from "./subqueries/index.js";

/** The rows of an update or a remove must stay those of one table, with no join. */
export type Use = "read" | "write";

export function prepare(given: QueryPlan, engine: Engine, measure: Measure, use: Use): QueryPlan {
  const plan = engine.steadyTies ? given : withNumberedTies(given);
  const wanted = [...plan.columns, ...plan.order.map((key) => key.expr)];
  const emulated = (root: Relation): Relation => emulate(root, engine);

  let relation = engine.ownRowFunctions ? suspectOwnFunctions(plan.relation) : plan.relation;
  relation = prune(relation, wanted);
  if (use === "read") relation = planSubqueries(relation, engine);
  relation = engine.hooks.rewrite?.(relation, emulated) ?? emulated(relation);
  relation = spill(relation, measure);
  return { ...plan, relation };
}
