// DuckDB's own rewrites of subqueries.
import { and, test } from "../../plan/build.js";
import { columnsIn, conjunctsOf, hasSubquery, type InnerQuery, type Subquery } from "../../plan/expr.js";
import { mapInnerRelations, type Relation, rewrite, spineOf, stack, type Step } from "../../plan/relation.js";
import type { Addition, Select } from "../../plan/select.js";
import { subqueriesAsJoins } from "../../plan/subqueries/as-joins.js";
import { hoistSubqueries } from "../../plan/subqueries/hoist.js";
import { keyMatchOf, readsOuter } from "../../plan/subqueries/push-keys.js";
import { Unsupported } from "../../sql/dialect.js";

/**
 * DuckDB 1.5 turns a subquery into a join. Unless a filter picks the outer rows, it then drops the step that looks only
 * for their keys, and makes a list for every group of the inner table:
 *
 *     SELECT (SELECT LIST(x) FROM b WHERE b.a_id = a.id) FROM (FROM a ORDER BY id LIMIT 20) AS a
 *
 * It keeps that step if the match is not all equalities, so this adds `b.a_id >= a.id`, which changes no row.
 */
function withInequality(step: Step): Step {
  if (step.kind !== "filter") return step;
  const match = conjunctsOf(step.condition).flatMap(
    (part) => (part.kind === "call" && part.fn === "equal" && keyMatchOf(part)) || [],
  )[0];
  return match ? { ...step, condition: and([step.condition, test("greaterOrEqual", match.inner, match.outer)]) } : step;
}

/** DuckDB fails on a subquery in an outer join's condition: "Cannot perform non-inner join on subquery!" */
function withPlainCondition(step: Step): Step {
  if (step.kind !== "join" || step.how === "inner") return step;
  const join = hoistSubqueries(step);
  if (hasSubquery(join.condition)) throw new Unsupported("a chain in an outer join's condition that reads both sides");
  return join;
}

/** Whether such a condition would get a subquery from the definition of a column that it reads. */
export function joinsOnSubquery(select: Select, { side, computes = [] }: Addition): boolean {
  if (!side || side.of === "inner" || side.of === "subquery") return false;
  return columnsIn(computes).some((column) => hasSubquery(select.inline(column)));
}

function withInequalities({ relation, value }: InnerQuery): Relation {
  const { base, steps } = spineOf(relation);
  return value ? stack(base, steps.map(withInequality)) : relation;
}

/**
 * Within a subquery, DuckDB 1.5 fails on a full join of a CTE: "Unsupported join type for flattening". So the join gets
 * a CTE of its own before the match with the outer row, and a subquery that has no such match becomes a join.
 */
export const matchesFullJoin = ({ joins }: Select, { computes = [] }: Addition): boolean =>
  joins.some(({ how }) => how === "full") && computes.some(readsOuter);

const isFreeFullJoin = ({ args, query }: Subquery): boolean =>
  !args.length && spineOf(query.relation).steps.some((step) => step.kind === "join" && step.how === "full");

export function rewriteSubqueries(root: Relation): Relation {
  const joined = rewrite(root, (step) => subqueriesAsJoins(step, { joins: isFreeFullJoin }));
  return rewrite(joined, (step) => mapInnerRelations(withPlainCondition(step), withInequalities));
}
