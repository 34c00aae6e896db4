// A semi join as `SEMI JOIN` or `ANTI JOIN`. For EXISTS, DuckDB first gathers the distinct outer keys, which takes up to
// twice as long.
import { correlationOf, hasPlainType } from "../../plan/correlation.js";
import type { Dialect } from "../../sql/dialect.js";
import { atom, infix, joined, LEVEL, pieces } from "../../sql/text.js";

export const semiJoinClause: Dialect["semiJoinClause"] = (outer, { exists, negated }, line) => {
  // DuckDB cannot correlate a subquery that has such a join.
  if (outer.isNested) return undefined;
  const { own, keys } = correlationOf(exists);
  if (!keys?.length || !keys.every((key) => hasPlainType(key) && key.outer.kind === "column")) return undefined;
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
