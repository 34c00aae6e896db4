// Statements on one of DuckDB's connections, one at a time.
// No prepared statement is kept: its plan holds what the tables' statistics were, and gives wrong rows once they change.
import type { DuckDBMaterializedResult, DuckDBResult } from "@duckdb/node-api";
import { fail } from "../../contract/errors.js";
import { type Connection, type CopyTarget, DECLINED, type Outcome } from "../../contract/driver.js";
import type { Cursor, RawRow, Request } from "../../contract/request.js";
import { appendRows, type Destination, destinationOf } from "./append.js";
import { bindAll } from "./bind.js";
import { type Client, RESULT } from "./client.js";
import { translate } from "../../engines/duckdb/errors.js";
import type { Expander } from "./expander.js";
import { readChunk } from "./rows.js";

const INTERRUPT_EVERY_MS = 10;

/** Runs `step` so that the request's signal stops it, and its errors are tidychain's. */
async function attempt<T>(client: Client, request: Request, step: () => Promise<T>): Promise<T> {
  const { signal } = request;
  let timer: NodeJS.Timeout | undefined;
  // Again and again, as DuckDB forgets an interrupt that comes before the statement has started.
  const interrupt = (): void => void (timer = setInterval(() => client.interrupt(), INTERRUPT_EVERY_MS));
  signal?.throwIfAborted();
  signal?.addEventListener("abort", interrupt);
  try {
    return await step();
  } catch (error) {
    throw translate(error, request);
  } finally {
    signal?.removeEventListener("abort", interrupt);
    clearInterval(timer);
  }
}

async function start(client: Client, request: Request, how: "run" | "stream"): Promise<DuckDBResult> {
  if (how === "run" && !request.slots.length) return client.run(request.text);
  const statement = await client.prepare(request.text);
  try {
    bindAll(statement, request);
    return await statement[how]();
  } finally {
    statement.destroySync();
  }
}

async function expanded(client: Client, request: Request): Promise<Request> {
  for (const helper of request.functions ?? []) {
    if ("expand" in helper) request = await (helper as Expander).expand(request, (each) => query(client, each));
  }
  return request;
}

async function nextRows(result: DuckDBResult, rows: RawRow[] = []): Promise<RawRow[]> {
  const chunk = await result.fetchChunk();
  return chunk?.rowCount ? readChunk(chunk, rows) : rows;
}

function textToSend({ text, first, writes, values }: Request): string {
  if (first) return `FROM (${text}\n) LIMIT 1`;
  if (!writes) return text;
  return text.replace("(DEFAULT) /* for each row */", () => (values[0] as unknown[]).map(() => "(DEFAULT)").join());
}

async function query(client: Client, given: Request): Promise<Outcome> {
  const request = await expanded(client, given);
  const text = textToSend(request);
  return attempt(client, request, async () => {
    const result = (await start(client, { ...request, text }, "run")) as DuckDBMaterializedResult;
    if (result.returnType === RESULT.changedRows || result.returnType === RESULT.nothing) return result.rowsChanged;
    const { chunkCount } = result;
    const rows: RawRow[] = [];
    for (let index = 0; index < chunkCount; index++) readChunk(result.getChunk(index), rows);
    return rows;
  });
}

/** The client ends a stream that fails as if it were complete, and keeps the reason to itself. So ask again. */
async function explainFailure(client: Client, request: Request): Promise<never> {
  request.signal?.throwIfAborted();
  await start(client, { ...request, text: `SELECT MAX(HASH(COLUMNS(*))) FROM (${request.text}\n)` }, "run");
  return fail("DATABASE", "DuckDB failed in the middle of the stream, and did not say why.");
}

async function open(client: Client, given: Request, how: "run" | "stream"): Promise<Cursor> {
  const request = await expanded(client, given);
  const result = await attempt(client, request, () => start(client, request, how));
  // A finished result needs the connection no more, and an interrupt would hit someone else's statement.
  if (how === "run") return { next: () => nextRows(result), close() {} };
  const read = async (): Promise<RawRow[]> => {
    const rows = await nextRows(result);
    return rows.length || result.returnType !== RESULT.failed ? rows : explainFailure(client, request);
  };
  let reading: Promise<RawRow[]> | undefined;
  return { next: () => (reading = attempt(client, request, read)), close: () => Promise.allSettled([reading]) };
}

/** Any statement ends a connection's stream. So unless `streams`, a cursor has DuckDB finish its result first. */
export function connectionOf(client: Client, streams: boolean): Connection {
  // Where the last request appended. Its transaction goes on seeing that table, so the next batch need not ask again.
  let last: { readonly table: string; readonly destination?: Destination } | undefined;

  async function append(copy: CopyTarget, signal?: AbortSignal): Promise<number> {
    const { table } = copy;
    if (last?.table !== table) last = { table, destination: await destinationOf(client, table) };
    return (last.destination && (await appendRows(client, last.destination, copy, signal))) ?? DECLINED;
  }

  return {
    query(request) {
      const { copy } = request;
      if (copy) return attempt(client, request, () => append(copy, request.signal));
      last = undefined;
      return query(client, request);
    },
    open: (request) => open(client, request, streams ? "stream" : "run"),
  };
}
