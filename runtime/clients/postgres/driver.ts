import type { Sql } from "postgres";
import type { Connection, PoolDriver } from "../../contract/driver.js";
import { plain } from "../../contract/request.js";
import { postgres } from "../../engines/postgres/engine.js";
import { translate } from "../../engines/postgres/errors.js";
import { PARSERS } from "../../engines/postgres/values.js";
import { RETRY_DELAY_MS } from "../../sessions/retry.js";
import { parserChoiceFor } from "./parsers.js";
import { reservedConnection } from "./reserved.js";
import { CLOSE_SECONDS, send, type Sender } from "./send.js";

/** A transaction does not tell its pool's types, so it takes none of the client's parsers. */
export function transactionConnection(sql: Sql): Connection {
  const sender: Sender = { tag: sql, unsafe: sql.unsafe, typed: sql.typed, parserFor: ({ type }) => PARSERS[type] };
  return { run: (text, params, request) => send(sender, text, params, request, false) };
}

export function postgresDriver(sql: Sql, prepare: boolean): PoolDriver {
  const sender: Sender = { tag: sql, unsafe: sql.unsafe, typed: sql.typed, parserFor: parserChoiceFor(sql) };
  const shared = { sender, prepare, copiesLeft: sql.options.max - 1 };
  const pipelines = sql.options.max_pipeline > 1;
  let running = 0;

  const anyConnection: Connection = {
    async run(text, params, request) {
      running++;
      try {
        return await send(sender, text, params, request, prepare && !!request.chain);
      } finally {
        running--;
      }
    },
  };

  return {
    engine: postgres,
    pool: {
      size: sql.options.max,
      // The client has a limit of its own.
      queueTimeout: 0,
      async acquire(signal) {
        try {
          return reservedConnection(await sql.reserve().signal(signal), shared);
        } catch (error) {
          throw translate(error, { ...plain(""), signal }, true);
        }
      },
      // With no idle connection, the client sends a statement behind another, however slow that one is.
      shortcut: () => (!pipelines || (!running && sql.stats.idle > 0) ? anyConnection : undefined),
    },
    close: () => sql.end({ timeout: CLOSE_SECONDS }),
  };
}

/** After failed attempts, the client refuses all work for up to 20 seconds, even if the server is back by then. */
export function shortenBackoff({ options }: Sql): void {
  const own = options.backoff as number | ((retries: number) => number);
  const seconds = (retries: number): number => (typeof own === "function" ? own(retries) : own);
  const most = RETRY_DELAY_MS / 2 / 1000;
  // Wrapping a pool again must not pile one cap on another.
  if (seconds(100) > most) options.backoff = (retries: number) => Math.min(seconds(retries), most);
}
