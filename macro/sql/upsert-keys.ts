// A timestamp in an upsert's key comes from a Date, and the row that it means may have digits past the millisecond.
// A unique index compares exactly, so the key is first looked up, and written as the table has it.
import { text } from "../plan/build.js";
import type { DeclaredColumn } from "../plan/table.js";
import { mayBeOmitted, type WriteOf } from "../plan/write.js";
import type { Dialect } from "./dialect.js";
import { ExpressionPrinter } from "./expressions.js";
import { tableName } from "./select-scope.js";
import { atom, choice, infix, LEVEL, NOTHING, pieces, sql, type Sql } from "./text.js";

export interface KeyLookup {
  /** Whether a stored timestamp lies within the millisecond `given`, which is in the column's form. */
  readonly within: (stored: Sql, given: Sql) => Sql;
  /** Makes a subquery of the table fit to stand in an insert into it. */
  readonly apart?: (subquery: Sql) => Sql;
}

const AMBIGUOUS = "Several rows have the key of an upsert, as their timestamps differ by less than a millisecond.";

export const mayBeFiner = ({ type, storedAs }: DeclaredColumn): boolean =>
  type.kind === "timestamp" && (!storedAs || storedAs === "withoutZone");

/** The cells of a row, with each timestamp of the key as the row that it matches has it. */
export function withStoredKeys(
  dialect: Dialect,
  { table, conflict = [] }: WriteOf<"insertRows">,
  cells: readonly Sql[],
  { within, apart = (subquery) => subquery }: Partial<KeyLookup>,
): Sql[] {
  if (!within) return [...cells];
  const { columns } = table;
  const cellOf = (column: DeclaredColumn): Sql => cells[columns.indexOf(column)]!;
  const fieldOf = ({ field }: DeclaredColumn): Sql => atom(`tc_old.${dialect.quote(field)}`);
  const isEqual = (key: DeclaredColumn): Sql => infix("=", LEVEL.compare, fieldOf(key), cellOf(key));

  const lookUp = (column: DeclaredColumn): Sql => {
    const tests = conflict.map((key) => (mayBeFiner(key) ? within(fieldOf(key), cellOf(key)) : isEqual(key)));
    const message = new ExpressionPrinter(dialect, () => NOTHING).print(text(AMBIGUOUS));
    const isSingle = dialect.functions.assert!({ ...message, ...sql`COUNT(*) < 2` }, message);
    const isExact = infix("AND", LEVEL.and, ...conflict.filter(mayBeFiner).map(isEqual));
    const found = sql`CASE WHEN COUNT(CASE WHEN ${isExact} THEN 1 END) > 0 THEN NULL WHEN ${isSingle} THEN MIN(${fieldOf(column)}) END`;
    const from = ` FROM ${tableName(dialect, table)} AS tc_old WHERE `;
    const subquery = pieces(["SELECT ", found, " AS tc_key", from, infix("AND", LEVEL.and, ...tests)]);
    return sql`COALESCE((${apart(subquery)}), ${cellOf(column)})`;
  };

  // A batch that leaves a part of the key out matches no row.
  const optional = conflict.filter((key) => mayBeOmitted(key, true));
  return columns.map((column, i) =>
    conflict.includes(column) && mayBeFiner(column)
      ? optional.reduce((cell, key) => choice(columns.length + columns.indexOf(key), [cells[i]!, cell]), lookUp(column))
      : cells[i]!,
  );
}
