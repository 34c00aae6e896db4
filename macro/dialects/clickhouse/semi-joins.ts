// ClickHouse cannot be trusted with a correlated subquery, so a semi join is always `IN (SELECT …)`.
import { correlationOf } from "../../plan/correlation.js";
import type { Expr } from "../../plan/expr.js";
import type { Addition, Select } from "../../plan/select.js";
import type { Dialect, Operand, Scope } from "../../sql/dialect.js";
import { isInSelect } from "../../sql/membership.js";
import { noteOf } from "../../sql/table-notes.js";
import { at, bareOf, fn, LEVEL, pieces, sql, type Sql } from "../../sql/text.js";
import { joinWords } from "./shards.js";
import { nullSafeKey } from "./types.js";

/** Decimals are matched as text, as IN would cut one to the scale of the other. */
export const member = (x: Operand): Sql => (x.type.kind === "decimal" ? fn("toString", x) : x);

const keyIn = (scope: Scope, expr: Expr, nullsMatch: boolean): Sql =>
  nullsMatch ? nullSafeKey(scope.print(expr)) : member(scope.print(expr));

/** A column as it is stored, since its conversion may make different values the same. */
const storedKey = (value: Operand): Sql => nullSafeKey({ ...value, ...bareOf(value) });

/** The subquery may have to stand in a join, as one item. */
export const isJoinedSubquery = (select: Select, { side }: Addition): boolean =>
  side?.of === "subquery" && select.joins.length > 0;

export const semiJoinTest: Dialect["semiJoinTest"] = (outer, { exists, negated }, line) => {
  const { reads, own, keys } = correlationOf(exists);
  if (!reads.length) return undefined;
  const inner = outer.nested(exists);
  const indented = `${line}  `;
  let test: Sql;
  if (keys) {
    const sought = keys.map((key) => keyIn(outer, key.outer, key.nullsMatch));
    const offered = keys.map((key) => keyIn(inner, key.inner, key.nullsMatch));
    test = isInSelect(sought, offered, inner.source(indented, own), line, joinWords("IN"));
  } else {
    // Any other condition is tried on all pairs of rows, which gives the outer values that have a match.
    const sought = reads.map((column) => storedKey(outer.print(column)));
    const pairs = pieces([
      outer.source(indented, []),
      // For a CROSS JOIN, each shard would look for the table on its own server.
      indented,
      joinWords("JOIN"),
      ` ${inner.item(exists.from)} ON TRUE`,
      noteOf(exists.from),
      inner.clause("WHERE", exists.where, indented),
    ]);
    test = isInSelect(sought, sought, pairs, line, joinWords("IN"));
  }
  return negated ? at(LEVEL.not, sql`NOT COALESCE(${test}, FALSE)`) : test;
};
