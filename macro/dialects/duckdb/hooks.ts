// The rewrites that DuckDB gets, and the fault that it is kept from. It turns a subquery into a join by itself.
import type { Hooks } from "../../plan/hooks.js";
import { narrowBeforeJoins } from "../../plan/optimize/narrow-before-join.js";
import { restrictSummaries } from "../../plan/optimize/restrict-summary.js";
import { worksByGroup } from "../../plan/optimize/summaries.js";
import { type Relation, spineOf } from "../../plan/relation.js";
import type { SelectTree } from "../../plan/select.js";
import { withOwnLower } from "../optimize.js";
import { keepSharedCtes } from "./shared-ctes.js";
import { joinsOnSubquery, matchesFullJoin, rewriteSubqueries } from "./subqueries.js";

/**
 * DuckDB 1.5 hands the keys of one side of a join to the scan of the other, even through a LIMIT, which then counts only
 * the rows that match. A list of values is a join too. This gives 3 though none of the first three rows has a match:
 *
 *     WITH c AS (SELECT k FROM a LIMIT 3) SELECT COUNT(*) FROM c JOIN b ON c.k = b.k
 */
function keepLimits({ ctes }: SelectTree): void {
  for (const cte of ctes) {
    if (cte.body.kind === "select" && cte.body.limit && !cte.isLocal) cte.materialized = true;
  }
}

/** DuckDB 1.5 can fail with an internal error on `ROW_NUMBER() OVER (…) <= 2` over a SEMI JOIN, so no slice is restricted. */
function hasOnlyGroups(summary: Relation): boolean {
  const steps = spineOf(summary).steps.filter(worksByGroup);
  return steps.length > 0 && steps.every(({ kind }) => kind === "group");
}

export const hooks: Hooks = {
  optimize: (root) => restrictSummaries(narrowBeforeJoins(root), { suits: hasOnlyGroups }),
  rewrite: (root, emulate) => rewriteSubqueries(emulate(withOwnLower(root))),
  cutBefore(select, addition) {
    if (matchesFullJoin(select, addition)) return "materialized";
    return joinsOnSubquery(select, addition) ? "plain" : undefined;
  },
  finish(tree) {
    keepLimits(tree);
    keepSharedCtes(tree);
  },
};
