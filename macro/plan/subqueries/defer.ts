// Computes a subquery only for the rows that are kept. A column that no filter or limit reads can come after them:
//
//     SELECT (SELECT … WHERE b.a_id = a.id) FROM a ORDER BY name LIMIT 20 OFFSET 1000
//     SELECT (SELECT … WHERE b.a_id = a.id) FROM (SELECT id FROM a ORDER BY name LIMIT 20 OFFSET 1000) AS a
//
// The rows stay the same, as each moved column depends on its own row alone.
import { columnsIn, type Expr, hasSubquery, partsOf } from "../expr.js";
import { exprsOf, type Extend, type Relation, stack, type Step } from "../relation.js";

const DROPS_ROWS: readonly Step["kind"][] = ["filter", "match", "limit", "firstPerKey"];

/** Raw SQL may hold a window. */
export const readsOtherRows = (expr: Expr): boolean =>
  [...partsOf([expr])].some(({ kind }) => kind === "window" || kind === "raw");

export function deferSubqueries(step: Step): Relation {
  if (!DROPS_ROWS.includes(step.kind)) return step;
  const needed = new Set(columnsIn(exprsOf(step)).map(({ id }) => id));
  const before: Extend[] = [];
  const after: Extend[] = [];
  let below = step.input;
  for (; below.kind === "extend"; below = below.input) {
    const stays = needed.has(below.column.id) || readsOtherRows(below.expr);
    if (stays) for (const { id } of columnsIn([below.expr])) needed.add(id);
    (stays ? before : after).unshift(below);
  }
  return after.some(({ expr }) => hasSubquery(expr)) ? stack(below, [...before, step, ...after]) : step;
}
