import { type Subquery, subqueriesIn } from "../plan/expr.js";
import { exprsOf, type Relation, type Step } from "../plan/relation.js";
import { subqueriesAsJoins } from "../plan/subqueries/as-joins.js";
import { Unsupported } from "../sql/dialect.js";

/** Makes joins of the subqueries that an engine `failsOn`. `what` names those, for one that cannot be a join. */
export function joinedOrRefused(step: Step, failsOn: (subquery: Subquery) => boolean, what: string): Relation {
  const joined = subqueriesAsJoins(step, { joins: failsOn });
  if (subqueriesIn(exprsOf(joined)).some(failsOn)) throw new Unsupported(what);
  return joined;
}
