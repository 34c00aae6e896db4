// MySQL 8 loses rows of an EXCEPT or INTERSECT that another select reads, so both are groups of a UNION ALL. On 8.4
// this fails with "Wrong index given to function":
//
//     WITH e AS (SELECT id, k FROM a EXCEPT SELECT id, k FROM a WHERE id = 1)
//     SELECT ids.id, e.k FROM (SELECT DISTINCT id FROM e) AS ids LEFT JOIN e ON ids.id = e.id
import { columnFor, COUNT, integer, newColumn, test } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { type Combine, Extender, filter, type Relation } from "../../plan/relation.js";

export function byGroups(combine: Combine): Relation {
  const { operator, columns } = combine;
  if (operator !== "except" && operator !== "intersect") return combine;
  const arms = combine.arms.map((arm, position) => {
    const marked = new Extender(arm.relation);
    const mark = marked.add("side", integer(position));
    return { relation: marked.relation, columns: [...arm.columns, mark] };
  });
  const side = newColumn("side", COUNT);
  const input: Relation = { kind: "combine", operator: "unionAll", arms, columns: [...columns, side] };
  const [fn, wanted] = operator === "except" ? (["max", 0] as const) : (["countDistinct", arms.length] as const);
  const expr: Expr = { kind: "aggregate", fn, args: [side], order: [], ...COUNT };
  const column = columnFor("sides", expr);
  const groups: Relation = { kind: "group", input, keys: columns, aggregates: [{ column, expr }] };
  return filter(groups, test("equal", column, integer(wanted)));
}
