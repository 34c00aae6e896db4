// ClickHouse cannot be trusted with a correlated subquery, so a semi join is `IN (SELECT …)`, or else a SEMI JOIN.
import { correlationOf } from "../../plan/correlation.js";
import type { Expr } from "../../plan/expr.js";
import type { Addition, Select } from "../../plan/select.js";
import type { Dialect, Operand, Scope } from "../../sql/dialect.js";
import { isInSelect } from "../../sql/membership.js";
import { noteOf } from "../../sql/table-notes.js";
import { at, atom, bareOf, fn, infix, joined, LEVEL, pieces, sql, type Sql } from "../../sql/text.js";
import { readsNestedMaterialized } from "./repeated-ctes.js";
import { joinWords } from "./shards.js";
import { nullSafeKey, shareable } from "./types.js";

/** Decimals are matched as text, as IN would cut one to the scale of the other. */
export const member = (x: Operand): Sql => (x.type.kind === "decimal" ? fn("toString", x) : x);

/** A column as it is stored, since its conversion may make different values the same. */
const storedKey = (value: Operand): Sql => nullSafeKey({ ...value, ...bareOf(value) });

/** The subquery may have to stand in a join, as one item. */
export const isJoinedSubquery = (select: Select, { side }: Addition): boolean =>
  side?.of === "subquery" && select.joins.length > 0;

/** The outer row has a match if its `sought` are the `offered` of some row of `source`. */
interface Membership {
  readonly sought: readonly Sql[];
  readonly offered: readonly Sql[];
  readonly source: Sql;
}

function membershipOf(outer: Scope, exists: Select, line: string, asKey: (x: Operand) => Sql): Membership {
  const { reads, own, keys } = correlationOf(exists);
  const inner = outer.nested(exists);
  const indented = `${line}  `;
  if (keys) {
    const keyIn = (scope: Scope, expr: Expr, nullsMatch: boolean): Sql =>
      (nullsMatch ? nullSafeKey : asKey)(scope.print(expr));
    return {
      sought: keys.map((key) => keyIn(outer, key.outer, key.nullsMatch)),
      offered: keys.map((key) => keyIn(inner, key.inner, key.nullsMatch)),
      source: inner.source(indented, own),
    };
  }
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
  return { sought, offered: sought, source: pairs };
}

export const semiJoinTest: Dialect["semiJoinTest"] = (outer, { exists, negated }, line) => {
  if (!correlationOf(exists).reads.length) return undefined;
  const { sought, offered, source } = membershipOf(outer, exists, line, member);
  const test = isInSelect(sought, offered, source, line, joinWords("IN"));
  return negated ? at(LEVEL.not, sql`NOT COALESCE(${test}, FALSE)`) : test;
};

const joinKey = (x: Operand): Sql => (x.type.kind === "decimal" ? member(x) : shareable(x));

/** Only where IN would fail, as a table's sorting key serves IN and no join. */
export const semiJoinClause: Dialect["semiJoinClause"] = (outer, { exists, negated }, line) => {
  const { reads, keys } = correlationOf(exists);
  const froms = keys ? exists.froms : [...exists.froms, ...outer.select.froms];
  if (!reads.length || !readsNestedMaterialized(froms)) return undefined;
  const { sought, offered, source } = membershipOf(outer, exists, line, joinKey);
  const alias = outer.newAlias("matches");
  const items = offered.map((key, i) => pieces([key, ` AS tc_key${i + 1}`]));
  const tests = sought.map((key, i) => infix("=", LEVEL.compare, key, atom(`${alias}.tc_key${i + 1}`)));
  return pieces([
    line,
    joinWords(negated ? "ANTI LEFT JOIN" : "SEMI LEFT JOIN"),
    ` (${line}  SELECT `,
    joined(items),
    source,
    `${line}) AS ${alias} ON `,
    joined(tests, " AND "),
  ]);
};
