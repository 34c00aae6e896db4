// The appender loads rows several times faster than INSERT, and is used wherever the two do the same.
import type { DuckDBAppender } from "@duckdb/node-api";
import type { Scalar } from "../../compiled/query.js";
import type { CopyTarget } from "../driver.js";
import type { Client } from "./client.js";

/** Below this, looking the table up costs more than the appender saves. */
export const LEAST_APPENDED_ROWS = 2000;

/** The tables that a name can mean, with their columns in order. */
const LOOKUP = `
SELECT database_name, schema_name, list(column_name ORDER BY column_index)::JSON
FROM duckdb_columns()
WHERE lower(table_name) = lower($1) AND lower(schema_name) = lower(coalesce($2, current_schema()))
  AND database_name IN (current_database(), 'temp') AND table_oid IN (SELECT table_oid FROM duckdb_tables())
GROUP BY ALL`;

const unquoted = (names: string): string[] =>
  Array.from(names.matchAll(/"((?:[^"]|"")*)"/g), ([, name]) => name!.replaceAll('""', '"'));

/** The appender casts each to its column's type. */
function appendCell(appender: DuckDBAppender, cell: Scalar): void {
  if (typeof cell === "string") appender.appendVarchar(cell);
  else if (typeof cell === "number") appender.appendDouble(cell);
  else if (cell === null) appender.appendNull();
  else if (typeof cell === "boolean") appender.appendBoolean(cell);
  else if (typeof cell === "bigint") appender.appendBigInt(cell);
  else appender.appendBlob(cell);
}

/** Gives `undefined`, having written nothing, unless the rows fill every column of one plain table. */
export async function appendRows(client: Client, { table, columns, rows }: CopyTarget): Promise<number | undefined> {
  const [name, schema = null] = unquoted(table).reverse();
  const [found, another] = (await client.runAndReadAll(LOOKUP, [name!, schema])).getRows() as string[][];
  if (!found || another) return undefined;
  const given = columns.flatMap(unquoted);
  const cellIndexes = rows[0]!.flatMap((cell, index) => (cell === undefined ? [] : [index]));
  const order = (JSON.parse(found[2]!) as string[]).map((column) => cellIndexes[given.indexOf(column)]);
  if (order.length !== given.length || order.includes(undefined)) return undefined;
  const appender = await client.createAppender(name!, found[1], found[0]);
  try {
    if (appender.columnCount !== order.length) return undefined;
    for (const row of rows) {
      for (const index of order) appendCell(appender, row[index!]!);
      appender.endRow();
    }
    appender.flushSync();
    return rows.length;
  } finally {
    // Closing would write what a failure has left behind.
    appender.clear();
    appender.closeSync();
  }
}
