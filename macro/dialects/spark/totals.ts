// Spark's ROLLUP and CUBE give nothing for no rows. A join with one row then makes the grand total:
//
//     SELECT a, COALESCE(n, 0) FROM (SELECT 1) LEFT JOIN (SELECT a, COUNT(*) AS n FROM t GROUP BY ROLLUP (a)) ON TRUE
import { coalesce, freshCopy, integer, TRUE } from "../../plan/build.js";
import type { Aggregate, Column, Expr } from "../../plan/expr.js";
import type { Hooks } from "../../plan/hooks.js";
import { emptyList } from "../../plan/nested.js";
import { extend, type Relation } from "../../plan/relation.js";
import { mayNeedPositions, ones } from "../rewrites.js";

/** The aggregate's value, also where the join has made it null. */
function filled({ fn, type }: Aggregate, joined: Column): Expr {
  const value = { ...joined, nullable: true };
  if (fn === "isTotal") return coalesce(value, TRUE);
  if (fn === "list" && type.kind === "list") return coalesce(value, emptyList(type));
  return fn.startsWith("count") ? coalesce(value, integer(0)) : value;
}

export const totals: Hooks["totals"] = (group) => {
  if (mayNeedPositions(group)) return undefined;
  const aggregates = group.aggregates.map(({ column, expr }) => ({ column: freshCopy(column), expr }));
  const rows: Relation = {
    kind: "join",
    how: "left",
    input: ones(1),
    right: { ...group, aggregates },
    condition: TRUE,
  };
  return group.aggregates.reduce<Relation>(
    (input, { column, expr }, i) => extend(input, column, filled(expr as Aggregate, aggregates[i]!.column)),
    rows,
  );
};
