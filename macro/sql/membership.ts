// A semi join as `IN (SELECT …)`, for an engine that has no correlated subqueries, or runs them slowly.
import type { Correlation } from "../plan/correlation.js";
import type { Expr } from "../plan/expr.js";
import type { Select } from "../plan/select.js";
import type { Dialect } from "./dialect.js";
import type { SelectScope } from "./select-scope.js";
import { at, atLeast, bareOf, joined, LEVEL, pieces, sql, type Sql } from "./text.js";

export function membership(
  { memberKey = (value) => value, notMember = (test) => at(LEVEL.not, sql`NOT COALESCE(${test}, FALSE)`) }: Dialect,
  [outer, inner]: readonly [SelectScope, SelectScope],
  { exists, negated }: { readonly exists: Select; readonly negated: boolean },
  { reads, own, keys }: Correlation,
  line: string,
): Sql {
  const indented = `${line}  `;
  const spell = (scope: SelectScope, expr: Expr, nullsMatch: boolean): Sql =>
    memberKey(scope.expressions.print(expr), nullsMatch);
  // A column as it is stored, since its conversion may make different values the same.
  const stored = (column: Expr): Sql => {
    const value = outer.expressions.print(column);
    return memberKey({ ...value, ...bareOf(value) }, true);
  };
  const sought = keys?.map((key) => spell(outer, key.outer, key.nullsMatch)) ?? reads.map(stored);
  // Any other condition is tried on all pairs of rows, which gives the outer values that have a match.
  const offered = keys?.map((key) => spell(inner, key.inner, key.nullsMatch)) ?? sought;
  const source = keys
    ? inner.source(indented, own)
    : pieces([
        outer.source(indented, []),
        `${indented}CROSS JOIN ${inner.item(exists.from)}`,
        inner.clause("WHERE", exists.where, indented),
      ]);
  const subject = atLeast(LEVEL.atom, sought.length > 1 ? joined(sought) : sought[0]!);
  const test = pieces([subject, ` IN (${indented}SELECT `, joined(offered), source, `${line})`], LEVEL.compare);
  return negated ? notMember(test) : test;
}
