// The SQL that takes rows to Spark. `insert` and `copyTo` must agree on it.
import { PREFIXES } from "./clickhouse.js";
import type { Around } from "./nested-sql.js";
import { quoteText } from "./spark.js";

/** Reads a bound list of cells. Without FAILFAST, JSON that Spark cannot take would be null, and give no rows. */
export const CELL_LIST: Around = ["FROM_JSON(", ", 'ARRAY<STRING>', MAP('mode', 'FAILFAST'))"];

/** Fails the statement with an error of this code. */
export const failure = (code: keyof typeof PREFIXES, message: string): string =>
  `RAISE_ERROR(${quoteText(PREFIXES[code] + message)})`;

/** What a row gets that leaves out a generated column for which the table has no default. Spark would write null. */
export function withoutDefault(name: string, kind: string, nullable: boolean): string {
  // A table takes only a default that is the same for all the rows of a statement.
  if (kind === "uuid") return "UUID()";
  if (nullable) return "NULL";
  const problem = `the table has no default for ${JSON.stringify(name)}, and Spark cannot number rows.`;
  return failure("CONSTRAINT", `${problem} Give each row a value, or use a generated uuid().`);
}

/** What `copyTo` lists in a column's comment, as a Parquet table has no other place for it. */
export type ColumnNote = "json" | "uuid" | "not null" | "key" | "generated";
