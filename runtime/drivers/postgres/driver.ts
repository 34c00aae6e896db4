import type { Sql } from "postgres";
import { fail } from "../../errors.js";
import { type Cursor, type Driver, type Outcome, plain, type Request, type Reserved } from "../driver.js";
import { pool } from "../pool.js";
import { RETRY_DELAY_MS } from "../retry.js";
import { translate } from "./errors.js";
import { postgresStorage } from "./storage.js";
import { parserFor, spell } from "./values.js";

/** The server works out such a parameter's type from the SQL, and the client has no serializer for it. */
const UNKNOWN_OID = 705;
const BATCH_ROWS = 1000;
const CLOSE_SECONDS = 5;
const ISOLATIONS = ["read committed", "repeatable read", "serializable"];

export function postgresDriver(client: object, { prepare = true, busyTimeout }: PostgresSettings): Driver {
  const sql = client as Sql;
  shortenBackoff(sql);
  let cursors = 0;

  function query(on: Pick<Sql, "unsafe">, request: Request): Promise<Outcome> {
    const { slots, values, signal, chain } = request;
    const text = request.first ? `SELECT * FROM (${request.text}\n) AS "first" LIMIT 1` : request.text;
    const params = slots.map((slot, index) =>
      sql.typed(
        spell(values[slot], () => text.includes(`$${index + 1}::text::json`)),
        UNKNOWN_OID,
      ),
    );
    const pending = on.unsafe(text, params, { prepare: prepare && !!chain, simple: false });
    return pending
      .values()
      .transform(false)
      .parsers(parserFor)
      .signal(signal)
      .then(
        (rows) => {
          if (rows.length || rows.columns?.length) return rows;
          // The server answers so, and with no error, if anything in the transaction has failed.
          if (text === "COMMIT" && rows.command !== text) fail("ROLLED_BACK", "Postgres rolled the transaction back.");
          return rows.count ?? 0;
        },
        (error: unknown) => Promise.reject(translate(error, request, on === sql && wasNeverSent(pending))),
      );
  }

  // A cursor in SQL and not the client's own, which would block the connection for as long as it is open.
  async function open(on: Pick<Sql, "unsafe">, request: Request): Promise<Cursor> {
    const name = `tidychain_${++cursors}`;
    const text = `DECLARE ${name} NO SCROLL CURSOR ${request.hold ? "WITH HOLD " : ""}FOR ${request.text}`;
    await query(on, { ...request, text, chain: undefined });
    // A held cursor shares its connection, where a cancel could spoil someone else's transaction.
    const signal = request.hold ? undefined : request.signal;
    const fetch = { text: `FETCH ${BATCH_ROWS} FROM ${name}`, slots: [], values: request.values, signal };
    return {
      next: () => query(on, fetch) as Promise<unknown[][]>,
      close: () => query(on, plain(`CLOSE ${name}`)),
    };
  }

  async function reserve(signal?: AbortSignal): Promise<Reserved> {
    try {
      const reserved = await sql.reserve().signal(signal);
      return {
        query: (request) => query(reserved, request),
        open: (request) => open(reserved, request),
        release: () => reserved.release(),
      };
    } catch (error) {
      throw translate(error, { ...plain(""), signal }, true);
    }
  }

  const session = pool({ size: sql.options.max, query: (request) => query(sql, request), reserve }, busyTimeout);
  return {
    dialect: "postgres",
    session,
    begin(isolation) {
      if (!isolation) return "BEGIN";
      if (!ISOLATIONS.includes(isolation)) fail("BAD_OPTION", `isolation must be one of: ${ISOLATIONS.join(", ")}.`);
      return `BEGIN ISOLATION LEVEL ${isolation.toUpperCase()}`;
    },
    explain: "EXPLAIN ",
    storage: postgresStorage,
    close() {
      session.unpin();
      return sql.end({ timeout: CLOSE_SECONDS });
    },
  };
}

interface PostgresSettings {
  readonly prepare?: boolean;
  readonly busyTimeout?: number;
}

/** After failed attempts, the client refuses all work for up to 20 seconds, even if the server is back by then. */
function shortenBackoff({ options }: Sql): void {
  const own = options.backoff as number | ((retries: number) => number);
  const most = RETRY_DELAY_MS / 2 / 1000;
  options.backoff = (retries: number) => Math.min(typeof own === "function" ? own(retries) : own, most);
}

/** The client fills in `state` when it hands a query to a connection. */
const wasNeverSent = (pending: object): boolean => (pending as { state?: unknown }).state === null;
