import type { SelectTree } from "../../plan/select.js";

/**
 * SQLite 3.53 can lose a filter by merging it into a UNION ALL that has a right or full join in an arm. Here the second
 * arm gives all its rows:
 *
 *     WITH u AS (SELECT k FROM b UNION ALL SELECT b.k FROM a RIGHT JOIN b ON a.id = b.id)
 *     SELECT k FROM u WHERE ABS(k) > 10
 */
export function keepUnionsOfOuterJoins({ ctes }: SelectTree): void {
  for (const cte of ctes) {
    const { body } = cte;
    if (body.kind === "combine" && body.arms.some(({ select }) => select.hasRightOrFullJoin)) cte.materialized = true;
  }
}
