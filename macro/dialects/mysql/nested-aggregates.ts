// MariaDB 10.11 takes a CTE's aggregate for a nested one where a subquery within another aggregate reads that CTE:
//
//     WITH c AS (SELECT COUNT(*) AS n FROM a GROUP BY x)
//     SELECT (SELECT GROUP_CONCAT((SELECT MAX(n) FROM c)) FROM a AS b WHERE b.x = a.x) FROM a
//
// It fails with "Invalid use of group function", as it does for a window, so such a subquery becomes a join.
import { hasWindow, subqueriesIn, type Subquery } from "../../plan/expr.js";
import { exprsOf, type Relation, rewrite, spineOf, type Step } from "../../plan/relation.js";
import { subqueriesAsJoins } from "../../plan/subqueries/as-joins.js";
import { Unsupported } from "../../sql/dialect.js";

const endsInGroup = ({ query }: Subquery): boolean =>
  spineOf(query.relation).steps.findLast(({ kind }) => kind !== "extend")?.kind === "group";

/** Whether it has a window, or an aggregate besides those that its own select, and those of its subqueries, end in. */
function readsSummary(subquery: Subquery): boolean {
  let groups = -Number(endsInGroup(subquery));
  let readsWindow = false;
  const countIn = (step: Step): Step => {
    groups += Number(step.kind === "group") - subqueriesIn(exprsOf(step)).filter(endsInGroup).length;
    readsWindow ||= exprsOf(step).some(hasWindow);
    return step;
  };
  rewrite(subquery.query.relation, countIn, (combine) => {
    // set-operations.ts makes groups of these.
    groups += Number(combine.operator === "intersect" || combine.operator === "except");
    return combine;
  });
  return readsWindow || groups > 0;
}

/** Filters keep theirs, as nothing of a filter goes into an aggregate. */
function joinedIn(step: Step): Relation {
  if (step.kind !== "extend" && step.kind !== "group") return step;
  const joined = subqueriesAsJoins(step, { joins: readsSummary });
  if (subqueriesIn(exprsOf(joined)).some(readsSummary)) {
    throw new Unsupported(
      "a chain with a summary or a window within a list or another summary, unless it is matched on equal keys",
    );
  }
  return joined;
}

export function withoutNestedAggregates(step: Step): Relation {
  if (step.kind !== "group" || !step.aggregates.length) return step;
  const { base, steps } = spineOf(step);
  return steps.reduce<Relation>((input, each) => joinedIn({ ...each, input }), base);
}
