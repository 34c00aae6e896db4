// Takes a subquery out of a join's condition, and makes it a column of the side that it reads:
//
//     FROM a LEFT JOIN b ON a.id = b.a_id AND EXISTS (SELECT 1 FROM c WHERE c.a_id = a.id)
//     FROM (SELECT *, EXISTS (SELECT 1 FROM c WHERE c.a_id = a.id) AS found FROM a) AS a LEFT JOIN b ON a.id = b.a_id AND found
//
// The rows stay the same, as its value depends on that side's row alone. One that reads both sides stays.
import { type Column, columnsIn, type Expr, hasSubquery, mapSubqueries, type Subquery } from "../expr.js";
import { columnsOf, Extender, type Join, type Match } from "../relation.js";

export function hoistSubqueries<Kind extends Join | Match>(step: Kind): Kind {
  if (!hasSubquery(step.condition)) return step;
  const sides = [step.input, step.right].map((relation) => ({ rows: new Extender(relation), added: [] as Column[] }));
  const hoisted = (subquery: Subquery): Expr => {
    const reads = columnsIn(subquery.args);
    const side = sides.find(({ rows }) => {
      const own = new Set(columnsOf(rows.relation).map(({ id }) => id));
      return reads.every(({ id }) => own.has(id));
    });
    if (!side) return subquery;
    side.added.push(side.rows.add("value", subquery, true));
    return side.added.at(-1)!;
  };
  const condition = mapSubqueries(step.condition, hoisted);
  const offered = step.kind === "join" && step.sides?.map((columns, i) => [...columns, ...sides[i]!.added]);
  return {
    ...step,
    input: sides[0]!.rows.relation,
    right: sides[1]!.rows.relation,
    condition,
    ...(offered && { sides: offered }),
  };
}
