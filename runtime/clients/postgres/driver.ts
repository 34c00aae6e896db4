import type { Sql } from "postgres";
import type { PoolOptions } from "../../database/options.js";
import { type CopyTarget, DECLINED, type Driver, type Outcome, type Reserved } from "../../contract/driver.js";
import { plain, type Request } from "../../contract/request.js";
import { beginWith } from "../../engines/isolation.js";
import { pool } from "../../sessions/pool.js";
import { RETRY_DELAY_MS } from "../../sessions/retry.js";
import { declareCursor, send, type Sender } from "./connection.js";
import { actsAsInsert, copyRows } from "../../engines/postgres/copy.js";
import { translate } from "../../engines/postgres/errors.js";
import { postgresStorage } from "../../engines/postgres/storage.js";
import { parserChoiceFor } from "../../engines/postgres/values.js";

const CLOSE_SECONDS = 5;

export function postgresDriver(client: object, { prepare = true, busyTimeout }: PoolOptions): Driver {
  const sql = client as Sql;
  shortenBackoff(sql);
  const parserFor = parserChoiceFor(sql);
  const anyConnection: Sender = { tag: sql, unsafe: sql.unsafe, typed: sql.typed, parserFor };
  let copying = 0;

  async function reserve(signal?: AbortSignal): Promise<Reserved> {
    const reserved = await sql
      .reserve()
      .signal(signal)
      .catch((error: unknown) => Promise.reject(translate(error, { ...plain(""), signal }, true)));
    const sender: Sender = { ...anyConnection, tag: reserved, unsafe: reserved.unsafe };
    let inTransaction = false;
    let hasCursors = false;
    // What the last statement copied into. Its lock keeps that table as it is, so the next batch need not ask again.
    let vetted: string | undefined;

    async function tryCopy(request: Request, copy: CopyTarget): Promise<Outcome> {
      // The client cannot cancel a COPY, and refuses all other work while each of its connections is in one.
      if (request.signal || copying + 1 >= sql.options.max) return DECLINED;
      copying++;
      try {
        const place = `${copy.table} ${copy.columns.join()}`;
        if (place !== vetted && !(await actsAsInsert(sender, copy))) return DECLINED;
        vetted = place;
        return await copyRows(sender, request, copy);
      } finally {
        copying--;
      }
    }

    return {
      async query(request) {
        const { text, chain } = request;
        // Nothing else can be sent during a COPY, and a cursor may fetch at any time.
        if (request.copy) return inTransaction && !hasCursors ? tryCopy(request, request.copy) : DECLINED;
        vetted = undefined;
        if (/^(BEGIN|COMMIT$|ROLLBACK$)/.test(text)) inTransaction = text.startsWith("BEGIN");
        // A named statement fails once after ALTER TABLE changes its result, which would spoil a transaction.
        return send(sender, request, prepare && !!chain && !(inTransaction && chain.columns.length));
      },
      open(request) {
        hasCursors = true;
        return declareCursor(sender, request);
      },
      release: () => reserved.release(),
    };
  }

  const query = (request: Request): Promise<Outcome> => send(anyConnection, request, prepare && !!request.chain);
  const session = pool({ size: sql.options.max, query, reserve }, busyTimeout);
  return {
    dialect: "postgres",
    session,
    begin: (isolation) => beginWith(isolation, (level) => `BEGIN ISOLATION LEVEL ${level}`),
    loads: true,
    explain: "EXPLAIN ",
    storage: postgresStorage,
    close() {
      session.unpin();
      return sql.end({ timeout: CLOSE_SECONDS });
    },
  };
}

/** After failed attempts, the client refuses all work for up to 20 seconds, even if the server is back by then. */
function shortenBackoff({ options }: Sql): void {
  const own = options.backoff as number | ((retries: number) => number);
  const seconds = (retries: number): number => (typeof own === "function" ? own(retries) : own);
  const most = RETRY_DELAY_MS / 2 / 1000;
  // Wrapping a pool again must not pile one cap on another.
  if (seconds(100) > most) options.backoff = (retries: number) => Math.min(seconds(retries), most);
}
