// A semi join as `SEMI JOIN` or `ANTI JOIN`. For EXISTS, DuckDB first gathers the distinct outer keys, which takes up to
// twice as long.
import { correlationOf, hasPlainType } from "../../plan/correlation.js";
import { subqueriesIn } from "../../plan/expr.js";
import type { Select } from "../../plan/select.js";
import type { Dialect } from "../../sql/dialect.js";
import { atom, infix, joined, LEVEL, pieces } from "../../sql/text.js";

/** DuckDB cannot correlate a subquery that has such a join. */
function canJoin(exists: Select, isNested: boolean): boolean {
  if (isNested) return false;
  const { keys = [] } = correlationOf(exists);
  return keys.length > 0 && keys.every((key) => hasPlainType(key) && key.outer.kind === "column");
}

/** In `EXISTS (SELECT 1 FROM players WHERE team.id < rank)`, a STRUCT or JSON column `team` hides the outer table. */
export const mayHideTables: Dialect["mayHideTables"] = ({ where, froms }, exprs, isNested) =>
  subqueriesIn(exprs).some(({ args }) => args.length > 0) ||
  froms.some(({ lateral }) => lateral) ||
  where.some((each) => "exists" in each && !canJoin(each.exists, isNested));

export const semiJoinClause: Dialect["semiJoinClause"] = (outer, { exists, negated }, line) => {
  if (!canJoin(exists, outer.isNested)) return undefined;
  const { own, keys = [] } = correlationOf(exists);
  const inner = outer.nested(exists);
  const alias = outer.newAlias("matches");
  const indented = `${line}  `;
  const offered = keys.map((key, i) => pieces([inner.print(key.inner), ` AS tc_key${i + 1}`]));
  const tests = keys.map(({ outer: key, nullsMatch }, i) =>
    infix(nullsMatch ? "IS NOT DISTINCT FROM" : "=", LEVEL.compare, outer.print(key), atom(`${alias}.tc_key${i + 1}`)),
  );
  return pieces([
    `${line}${negated ? "ANTI" : "SEMI"} JOIN (${indented}SELECT `,
    joined(offered),
    inner.source(indented, own),
    `${line}) AS ${alias} ON `,
    joined(tests, " AND "),
  ]);
};
