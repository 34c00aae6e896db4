import { type Cte, selectsOf, type SelectTree } from "../../plan/select.js";

/**
 * Under a LIMIT, DuckDB 1.5 copies a CTE into each of its readers, and a copy loses its bound values. A query that reads
 * a table is planned again with its values, which hides the fault. This one gives no rows:
 *
 *     WITH s AS (SELECT i FROM (SELECT 1 AS i UNION ALL SELECT 2) WHERE i < $1::BIGINT)
 *     SELECT i FROM s, (SELECT MAX(i) FROM s) LIMIT 5
 */
export function keepSharedCtes(tree: SelectTree): void {
  const sources = selectsOf(tree).flatMap(({ froms }) => froms.map(({ source }) => source));
  if (!sources.every((source): source is Cte => "body" in source)) return;
  const seen = new Set<Cte>();
  for (const cte of sources) {
    if (seen.has(cte)) cte.materialized = true;
    seen.add(cte);
  }
}
