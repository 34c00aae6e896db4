// A semi join as `SEMI JOIN` or `ANTI JOIN`. For EXISTS, DuckDB first gathers the distinct outer keys, which takes up to
// twice as long.
import { type Correlation, correlationOf, hasPlainType } from "../plan/correlation.js";
import type { Select } from "../plan/select.js";
import type { SelectScope } from "./select-scope.js";
import { atom, infix, joined, LEVEL, pieces, type Sql } from "./text.js";

/** How the subquery is tied to its select, if only by equalities that such a join can take. */
export function joinableCorrelation(exists: Select): Required<Correlation> | undefined {
  const { reads, own, keys } = correlationOf(exists);
  const fits = keys?.length && keys.every((key) => hasPlainType(key) && key.outer.kind === "column");
  return fits ? { reads, own, keys } : undefined;
}

/** `alias` is quoted. */
export function semiJoin(
  [outer, inner]: readonly [SelectScope, SelectScope],
  { negated, alias }: { readonly negated: boolean; readonly alias: string },
  { own, keys }: Required<Correlation>,
  line: string,
): Sql {
  const indented = `${line}  `;
  const offered = keys.map((key, i) => pieces([inner.expressions.print(key.inner), ` AS tc_key${i + 1}`]));
  const tests = keys.map(({ outer: key, nullsMatch }, i) =>
    infix(
      nullsMatch ? "IS NOT DISTINCT FROM" : "=",
      LEVEL.compare,
      outer.expressions.print(key),
      atom(`${alias}.tc_key${i + 1}`),
    ),
  );
  return pieces([
    `${line}${negated ? "ANTI" : "SEMI"} JOIN (${indented}SELECT `,
    joined(offered),
    inner.source(indented, own),
    `${line}) AS ${alias} ON `,
    joined(tests, " AND "),
  ]);
}
