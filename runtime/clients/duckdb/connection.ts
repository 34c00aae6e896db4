// Statements on one of DuckDB's connections, one at a time.
// No prepared statement is kept: its plan holds what the tables' statistics were, and gives wrong rows once they change.
import type { DuckDBMaterializedResult, DuckDBResult } from "@duckdb/node-api";
import type { Connection } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import type { Cursor, RawRow, Result } from "../../contract/request.js";
import { onAbort } from "../../sessions/deadlines.js";
import { appendRows, type Destination, destinationOf } from "./append.js";
import { bindAll } from "./bind.js";
import { type Client, RESULT } from "./client.js";
import { readChunk } from "./rows.js";

const INTERRUPT_EVERY_MS = 10;

export type DuckdbConnection = Required<Pick<Connection, "run" | "stream" | "load">>;

async function interruptible<T>(client: Client, signal: AbortSignal | undefined, step: () => Promise<T>): Promise<T> {
  signal?.throwIfAborted();
  let timer: NodeJS.Timeout | undefined;
  const stopListening = onAbort(signal, () => {
    // Again and again, as DuckDB forgets an interrupt that comes before the statement has started.
    timer = setInterval(() => client.interrupt(), INTERRUPT_EVERY_MS);
  });
  try {
    return await step();
  } finally {
    stopListening();
    clearInterval(timer);
  }
}

async function start(client: Client, sql: string, params: unknown[], how: "run" | "stream"): Promise<DuckDBResult> {
  if (how === "run" && !params.length) return client.run(sql);
  const statement = await client.prepare(sql);
  try {
    bindAll(statement, params);
    return await statement[how]();
  } finally {
    statement.destroySync();
  }
}

async function nextRows(result: DuckDBResult): Promise<RawRow[]> {
  const chunk = await result.fetchChunk();
  return chunk?.rowCount ? readChunk(chunk) : [];
}

async function run(client: Client, sql: string, params: unknown[]): Promise<Result> {
  const result = (await start(client, sql, params, "run")) as DuckDBMaterializedResult;
  const { returnType, chunkCount } = result;
  const rows: RawRow[] = [];
  if (returnType === RESULT.changedRows || returnType === RESULT.nothing) {
    return { rows, rowsAffected: result.rowsChanged };
  }
  for (let index = 0; index < chunkCount; index++) readChunk(result.getChunk(index), rows);
  return { rows };
}

async function stream(client: Client, sql: string, params: unknown[], signal?: AbortSignal): Promise<Cursor> {
  const result = await interruptible(client, signal, () => start(client, sql, params, "stream"));

  async function read(): Promise<RawRow[]> {
    const rows = await nextRows(result);
    if (rows.length || result.returnType !== RESULT.failed) return rows;
    signal?.throwIfAborted();
    // The client ends a stream that fails as if it were complete, and keeps the reason to itself. So ask again.
    await start(client, `SELECT MAX(HASH(COLUMNS(*))) FROM (${sql}\n)`, params, "run");
    return fail("DATABASE", "DuckDB failed in the middle of the stream, and did not say why.");
  }

  let reading: Promise<RawRow[]> | undefined;
  return {
    next() {
      reading = interruptible(client, signal, read);
      return reading;
    },
    close: () => Promise.allSettled([reading]),
  };
}

/** Any statement ends a connection's stream. So unless `streams`, a cursor has DuckDB finish its result first. */
export function connectionOf(client: Client, streams: boolean): DuckdbConnection {
  // Where the last request appended. Its transaction goes on seeing that table, so the next batch need not ask again.
  let last: { readonly table: string; readonly destination?: Destination } | undefined;

  return {
    run(sql, params, { signal }) {
      last = undefined;
      return interruptible(client, signal, () => run(client, sql, params));
    },
    async stream(sql, params, { signal }) {
      if (streams) return stream(client, sql, params, signal);
      const result = await interruptible(client, signal, () => start(client, sql, params, "run"));
      // A finished result needs the connection no more, and an interrupt would hit someone else's statement.
      return { next: () => nextRows(result), close() {} };
    },
    load: (target, { signal }) =>
      interruptible(client, signal, async () => {
        const { table } = target;
        if (last?.table !== table) last = { table, destination: await destinationOf(client, table) };
        return last.destination && appendRows(client, last.destination, target, signal);
      }),
  };
}

export type Around = <T>(step: () => T | Promise<T>) => Promise<T>;

/** Passes every call, those of cursors too, through `around`. */
export const wrapped = (connection: DuckdbConnection, around: Around): DuckdbConnection => ({
  run: (...command) => around(() => connection.run(...command)),
  load: (...command) => around(() => connection.load(...command)),
  async stream(...command) {
    const cursor = await around(() => connection.stream(...command));
    return { next: () => around(cursor.next), close: () => around(cursor.close) };
  },
});
