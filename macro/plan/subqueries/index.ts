// Chooses how each subquery runs, so that its cost follows the rows that are asked for.
import type { Capabilities } from "../capabilities.js";
import { hasSubquery } from "../expr.js";
import { exprsOf, type Relation, rewrite } from "../relation.js";
import { joinsForAllRows, subqueriesAsJoins } from "./as-joins.js";
import { deferSubqueries } from "./defer.js";
import { hoistSubqueries } from "./hoist.js";
import { pushOuterKeys, readsOuter } from "./push-keys.js";

export function holdsSubquery(root: Relation): boolean {
  let found = false;
  rewrite(root, (step) => {
    found ||= exprsOf(step).some(hasSubquery);
    return step;
  });
  return found;
}

export function planSubqueries(root: Relation, { correlates, joinsOnAnything }: Capabilities): Relation {
  if (!holdsSubquery(root)) return root;
  if (correlates === "never") {
    const hoisted = rewrite(root, (step) => ("right" in step ? hoistSubqueries(step) : step));
    return rewrite(hoisted, (step) => subqueriesAsJoins(step, { joins: () => true, byValues: joinsOnAnything }));
  }
  const joined = joinsForAllRows(root);
  if (correlates === "anywhere") return rewrite(rewrite(joined, deferSubqueries), pushOuterKeys);
  // What comes after the match with the outer row can have no CTE.
  return rewrite(joined, (step) => (exprsOf(step).some(readsOuter) ? step : deferSubqueries(step)));
}
