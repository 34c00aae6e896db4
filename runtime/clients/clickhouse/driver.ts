import { fail } from "../../contract/errors.js";
import { mentions } from "../../engines/mentions.js";
import type { Connection, Driver, Outcome } from "../../contract/driver.js";
import { type Cursor, plain, type RawRow, type Request } from "../../contract/request.js";
import { withRetry } from "../../sessions/retry.js";
import { unlessAborted } from "../../sessions/deadlines.js";
import { translate } from "../../engines/clickhouse/errors.js";
import { fitted, type Parameters, parametersOf } from "../../engines/clickhouse/parameters.js";
import { rowReader } from "../../engines/clickhouse/rows.js";
import { CURRENT_SETTINGS, settingsChooser } from "../../engines/clickhouse/settings.js";
import { FROM_LISTS, MATCHED, quoteName, THEN } from "../../contract/clickhouse.js";
import { clickhouseStorage } from "../../engines/clickhouse/storage.js";
import type { Reply, Statement, Transport } from "./transport.js";

const EXPLAIN = "EXPLAIN indexes = 1 ";
const isRead = (text: string): boolean => /^(SELECT|WITH|EXPLAIN)\b/.test(text);

/** A write has no plan of its own, so it shows that of the rows that it reads. */
const explained = (text: string): string =>
  text.split(THEN)[0]!.replace(/^(EXPLAIN [^\n]*?)INSERT INTO [^\n]*\n/, "$1");

export function clickhouseDriver(transport: Transport, readOnly = false): Driver {
  const temporaries = new Set<string>();
  const running = new Set<Promise<unknown>>();
  let chooser: Promise<ReturnType<typeof settingsChooser>> | undefined;
  /** Temporary tables that are being filled under another name. */
  let drafts = 0;
  let closing: Promise<unknown> | undefined;

  const checkOpen = (): void => void (closing && fail("CLOSED", "The database was closed."));
  const needsSession = (text: string): boolean =>
    (drafts > 0 && text.includes("tidychain_draft_")) ||
    [...temporaries].some((name) => text.includes(quoteName(name)) || mentions(text, name));

  async function readSettings(): Promise<ReturnType<typeof settingsChooser>> {
    try {
      const { lines } = await transport.run({
        text: CURRENT_SETTINGS,
        parameters: {},
        settings: {},
      });
      const rows = rowReader({})(lines);
      return rows.length ? settingsChooser(rows) : fail("CONNECTION_FAILED", "What answered is no ClickHouse server.");
    } catch (error) {
      chooser = undefined;
      const failure = translate(error, plain("")) as { code?: string };
      // The caller's own statement was never sent.
      throw Object.assign(failure, failure.code === "CONNECTION_LOST" && { code: "CONNECTION_FAILED" });
    }
  }

  async function prepare(sql: string, all: Parameters, signal?: AbortSignal): Promise<Statement> {
    const writes = !isRead(sql);
    if (writes && readOnly) fail("DATABASE", "The database was opened with readOnly.");
    const choose = await unlessAborted((chooser ??= readSettings()), signal);
    const { text, parameters } = fitted(sql, all);
    const size = Object.values(parameters).reduce((sum, value) => sum + (value?.length ?? 0), text.length);
    return {
      text,
      parameters,
      settings: choose(text, size),
      writes,
      inSession: needsSession(text),
      signal,
    };
  }

  /** After an abort, a write counts as aborted only if the engine says so. */
  function failureOf(error: unknown, request: Request): unknown {
    const failure = translate(error, request) as { engineCode?: string };
    const isStopped = !request.writes || failure.engineCode === "QUERY_WAS_CANCELLED";
    const { signal } = request;
    return signal?.aborted && (isStopped || error === signal.reason) ? signal.reason : failure;
  }

  function send(request: Request, parameters: Parameters): Promise<Reply> {
    const { text, signal } = request;
    const part = { ...request, writes: !isRead(text) };
    return withRetry(part, async () => {
      try {
        const reply = transport.run(await prepare(text, parameters, signal));
        return await (part.writes ? reply : unlessAborted(reply, signal));
      } catch (error) {
        throw failureOf(error, part);
      }
    });
  }

  async function execute(request: Request): Promise<Outcome> {
    const parameters = parametersOf(request);
    const isPlan = request.text.startsWith(EXPLAIN);
    const [text, change] = isPlan ? [explained(request.text)] : request.text.split(THEN);
    const { lines, written } = await send({ ...request, text: text! }, parameters);
    if (!isRead(text!)) return text!.includes(FROM_LISTS) ? (request.values[0] as unknown[]).length : written;
    const rows = rowReader(isPlan ? {} : request)(lines);
    if (!change) return rows;
    const [count, matched] = rows[0] as [number, string];
    request.signal?.throwIfAborted();
    // Once it has begun, a mutation goes on whoever waits for it.
    if (count) await send({ ...request, text: change, signal: undefined }, { ...parameters, [MATCHED]: matched });
    return count;
  }

  async function query(request: Request): Promise<Outcome> {
    checkOpen();
    const outcome = execute(request);
    running.add(outcome);
    return outcome.finally(() => running.delete(outcome));
  }

  async function start(request: Request): Promise<Cursor> {
    const read = rowReader(request);
    let batches: ReturnType<Transport["stream"]> | undefined;
    async function fetch(): Promise<readonly RawRow[]> {
      try {
        batches ??= transport.stream(await prepare(request.text, parametersOf(request), request.signal));
        for (;;) {
          const batch = await unlessAborted(batches.next(), request.signal);
          checkOpen();
          const rows = batch.done ? [] : read(batch.value);
          if (batch.done || rows.length) return rows;
        }
      } catch (error) {
        void batches?.return().catch(() => {});
        checkOpen();
        throw failureOf(error, request);
      }
    }
    return cursorOver(await fetch(), fetch, () => batches?.return());
  }

  async function open(request: Request): Promise<Cursor> {
    checkOpen();
    // The session runs one statement at a time, so a stream would hold up every other use of a temporary table.
    if (needsSession(request.text)) return cursorOver((await query(request)) as RawRow[]);
    return withRetry(request, () => start(request));
  }

  const connection: Connection = { query, open };
  return {
    dialect: "clickhouse",
    session: {
      ...connection,
      reserve: async () => ({ ...connection, release() {} }),
      async pin(table) {
        const isNew = !temporaries.has(table);
        temporaries.add(table);
        drafts++;
        return (created) => {
          drafts--;
          if (isNew && !created) temporaries.delete(table);
        };
      },
    },
    begin: () =>
      fail(
        "UNSUPPORTED",
        "ClickHouse has no transactions. Run each statement on db; copyTo and compute are all or nothing by themselves.",
      ),
    lacksTransactions: true,
    explain: EXPLAIN,
    storage: clickhouseStorage,
    close: () => (closing ??= Promise.allSettled(running).then(() => transport.close())),
  };
}

function cursorOver(
  first: readonly RawRow[],
  rest: Cursor["next"] = () => [],
  close: Cursor["close"] = () => {},
): Cursor {
  const waiting = [first];
  return { next: () => waiting.pop() ?? rest(), close };
}
