// What MySQL 8.4 cannot take as the first argument of JSON_TABLE.
import { columnsIn, type Expr, hasSubquery, partsOf } from "../../plan/expr.js";
import type { Addition, Select, SelectTree } from "../../plan/select.js";

const holdsSelect = (expr: Expr): boolean =>
  hasSubquery(expr) || [...partsOf([expr])].some((part) => part.kind === "call" && part.fn === "sequence");

/**
 * Whether the addition would take apart a list that a subquery of this select makes. That loses the outer row:
 *
 *     SELECT * FROM a, JSON_TABLE((SELECT … FROM b WHERE b.a_id = a.id), …) AS t -- Unknown column 'a.id'
 */
export function tabulatesSubquery(select: Select, { clause, side, computes = [] }: Addition): boolean {
  const isUnnest = clause === "from" && !side;
  const searches = [...partsOf(computes)].flatMap((part) =>
    part.kind === "call" && (part.fn === "listIncludes" || part.fn === "listJoin") ? [part.args[0]!] : [],
  );
  return columnsIn(isUnnest ? computes : searches).some((column) => holdsSelect(select.inline(column)));
}

/**
 * Keeps each select with a JSON_TABLE from merging into its reader, which may have one too:
 *
 *     WITH c AS (SELECT t.item FROM a, JSON_TABLE(a.grid, …) AS t)
 *     SELECT * FROM c, JSON_TABLE(c.item, …) AS u -- Incorrect arguments to JSON_TABLE
 */
export function keepUnnested({ ctes }: SelectTree): void {
  for (const cte of ctes) if (cte.body.kind === "select" && cte.body.unnest) cte.materialized = true;
}
