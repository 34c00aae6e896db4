// HTTP has no connections of its own. This one is a run of requests, which share a session once one needs it.
import type { ClickHouseClient, ClickHouseSettings, ResultSet } from "@clickhouse/client";
import type { Cursor, Request, Result } from "../../contract/request.js";
import { named } from "../../engines/clickhouse/parameters.js";
import { cursorOverLines, FORMAT, rowReader } from "../../engines/clickhouse/rows.js";
import { onAbort } from "../../sessions/deadlines.js";
import type { ClosableConnection } from "../../sessions/own-pool.js";
import { readingAhead } from "./read-ahead.js";

/** Seconds that temporary tables outlast their last use: the most that a server allows by default. */
const SESSION_TIMEOUT = "3600";
/** Milliseconds between attempts to kill a write, which may not have started at the first. */
const KILL_INTERVAL = 250;

interface Sending {
  /** Gets the number of rows that were written. */
  readonly count?: { rows: number };
  /** Aborts when a stream's reader leaves. */
  readonly left?: AbortSignal;
}

const writtenBy = ({ response_headers: headers }: ResultSet<typeof FORMAT>): number =>
  Number(/"written_rows":"(\d+)"/.exec(String(headers["x-clickhouse-summary"]))?.[1] ?? 0);

/** `kill` stops a statement on the server, which goes on with one whose client has hung up. */
export function httpConnection(client: ClickHouseClient, kill: (id: string) => void): ClosableConnection {
  const closed = new AbortController();
  let sessionId: string | undefined;

  function sessionSettings({ temporary }: Request): ClickHouseSettings {
    const exists = sessionId !== undefined;
    if (!exists && !temporary) return {};
    sessionId ??= crypto.randomUUID();
    // In a new session, a lasting table would silently stand in for a temporary one that has expired.
    return { session_timeout: SESSION_TIMEOUT, session_check: exists ? 1 : 0 };
  }

  async function* send(
    sql: string,
    params: unknown[],
    request: Request,
    { count = { rows: 0 }, left }: Sending,
  ): AsyncGenerator<string[], void> {
    const { writes, signal } = request;
    signal?.throwIfAborted();
    closed.signal.throwIfAborted();
    const id = crypto.randomUUID();
    const session = sessionSettings(request);
    const http = new AbortController();
    let result: ResultSet<typeof FORMAT> | undefined;
    let isRunning = true;
    let again: NodeJS.Timeout | undefined;

    function hangUp(): void {
      if (isRunning) kill(id);
      isRunning = false;
      clearInterval(again);
      http.abort();
      result?.close();
    }

    /** Only its answer tells whether a write got through, and only its end frees a session. */
    function cancel(): void {
      if (!writes && !sessionId) return hangUp();
      kill(id);
      again = setInterval(() => kill(id), KILL_INTERVAL);
    }

    const listeners = [onAbort(signal, cancel), onAbort(closed.signal, hangUp), onAbort(left, hangUp)];
    try {
      result = await client.query({
        query: sql,
        format: FORMAT,
        query_id: id,
        query_params: named(params),
        use_multipart_params_auto: true,
        abort_signal: http.signal,
        session_id: sessionId,
        clickhouse_settings: { ...request.settings, ...session, ...(writes && { wait_end_of_query: 1 }) },
      });
      count.rows = writtenBy(result);
      for await (const rows of result.stream()) yield rows.map((row) => row.text);
      closed.signal.throwIfAborted();
      if (!writes) signal?.throwIfAborted();
      isRunning = false;
    } catch (error) {
      // An error of the server's own means that the statement is over.
      if ((error as { type?: string }).type) isRunning = false;
      closed.signal.throwIfAborted();
      throw error;
    } finally {
      for (const stopListening of listeners) stopListening();
      clearInterval(again);
      if (isRunning && result) hangUp();
    }
  }

  async function run(sql: string, params: unknown[], request: Request): Promise<Result> {
    const count = { rows: 0 };
    const lines: string[] = [];
    for await (const batch of send(sql, params, request, { count })) for (const line of batch) lines.push(line);
    return { rows: rowReader(request)(lines), rowsAffected: count.rows };
  }

  function stream(sql: string, params: unknown[], request: Request): Cursor {
    const left = new AbortController();
    const cursor = cursorOverLines(readingAhead(send(sql, params, request, { left: left.signal })), request);
    return {
      next: cursor.next,
      close() {
        left.abort();
        return cursor.close();
      },
    };
  }

  return {
    run,
    stream,
    close: async (reason) => closed.abort(reason),
  };
}
