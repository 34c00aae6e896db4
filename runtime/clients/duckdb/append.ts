// The appender loads rows several times faster than INSERT, and is used wherever the two do the same.
import type { DuckDBAppender, DuckDBDataChunk } from "@duckdb/node-api";
import { countRows } from "../../contract/blocks.js";
import { fail } from "../../contract/errors.js";
import type { LoadTarget } from "../../contract/request.js";
import { appendsAsInsert, type ChunkParts, chunkPartsOf, chunksOf } from "./chunks.js";
import type { Client } from "./client.js";

const CHUNKS_PER_TURN = 8;

/** The tables that a name can mean. */
const TABLES = `
SELECT database_name, schema_name FROM duckdb_tables()
WHERE lower(table_name) = lower($1) AND lower(schema_name) = lower(coalesce($2, current_schema()))
  AND database_name IN (current_database(), 'temp')`;

/** A table that rows can be appended to. */
export interface Destination {
  readonly path: readonly [name: string, schema: string, database: string];
  readonly columns: readonly string[];
  readonly parts: ChunkParts;
}

const unquoted = (names: string): string[] =>
  Array.from(names.matchAll(/"((?:[^"]|"")*)"/g), ([, name]) => name!.replaceAll('""', '"'));

/** Gives `undefined` unless the name means one plain table. */
export async function destinationOf(client: Client, table: string): Promise<Destination | undefined> {
  const [name, schema = null] = unquoted(table).reverse();
  const [found, another] = (await client.runAndReadAll(TABLES, [name!, schema])).getRows() as string[][];
  if (!found || another) return undefined;
  const columns = (await client.run(`FROM ${table} LIMIT 0`)).columnNames();
  return { path: [name!, found[1]!, found[0]!], columns, parts: await chunkPartsOf(client) };
}

/** Of a cast that fails, the client says only which column it was. */
function append(appender: DuckDBAppender, chunk: DuckDBDataChunk, columns: readonly string[]): void {
  try {
    appender.appendDataChunk(chunk);
  } catch (error) {
    const place = /^(?:Invalid Input Error: )?type mismatch in AppendDataChunk.* column (\d+)/.exec(
      (error as Error).message,
    );
    if (!place) throw error;
    const index = Number(place[1]);
    const type = String(appender.columnType(index));
    const problem = `value for column ${JSON.stringify(columns[index])} does not fit its type, ${type}.`;
    // Of the types that get this far, only an enum can refuse a value for anything but its size.
    if (type.startsWith("ENUM")) fail("DATABASE", `A ${problem}`);
    fail("OVERFLOW", `Overflow: a ${problem}`);
  }
}

/** Gives `undefined`, having written nothing, unless the rows fill every column, none is computed, and all types suit. */
export async function appendRows(
  client: Client,
  { path, columns, parts }: Destination,
  target: LoadTarget,
  signal?: AbortSignal,
): Promise<number | undefined> {
  const given = target.columns.flatMap(unquoted);
  if (given.length !== columns.length || !columns.every((column) => given.includes(column))) return undefined;
  const appender = await client.createAppender(...path);
  try {
    if (appender.columnCount !== columns.length) return undefined;
    const slots = columns.map((column) => {
      const place = given.indexOf(column);
      return { position: target.given[place]!, declared: target.types?.[place] ?? "" };
    });
    if (!slots.every(({ declared }, index) => appendsAsInsert(declared, appender.columnType(index)))) return undefined;
    let chunks = 0;
    for (const chunk of chunksOf(parts, target, slots)) {
      append(appender, chunk, columns);
      // The appender is synchronous, so nothing else would let a timer fire.
      if (++chunks % CHUNKS_PER_TURN === 0) await new Promise(setImmediate);
      signal?.throwIfAborted();
    }
    appender.flushSync();
    return countRows(target.blocks, target.width);
  } finally {
    // Closing would write what a failure has left behind.
    appender.clear();
    appender.closeSync();
  }
}
