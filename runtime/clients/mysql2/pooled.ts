import type { Pool as ClientPool, PoolConnection } from "mysql2";
import { fail, TidychainError } from "../../contract/errors.js";
import type { Reserved } from "../../contract/driver.js";
import { plain } from "../../contract/request.js";
import type { Pool } from "../../sessions/pool.js";
import { hasCode } from "../../sessions/retry.js";
import { unlessAborted } from "../../sessions/deadlines.js";
import { translate } from "../../engines/mysql/errors.js";
import { lease } from "./lease.js";
import { Line } from "./line.js";
import type { SessionStatements } from "../../engines/mysql/settings.js";

/** With no limit, transactions that each need a second connection would hang. */
const QUEUE_TIMEOUT_MS = 30_000;
const CLOSE_TIMEOUT_MS = 5000;

function takeFrom(pool: ClientPool, signal?: AbortSignal): Promise<PoolConnection> {
  let timer: NodeJS.Timeout;
  let isWanted = true;
  const taking = new Promise<PoolConnection>((resolve, reject) => {
    const problem = "Every connection of the pool is in use. Inside a transaction, use its `tx`.";
    timer = setTimeout(() => reject(new TidychainError("BUSY", problem)), QUEUE_TIMEOUT_MS);
    pool.getConnection((error, connection) => {
      if (error) reject(translate(error, plain(""), true));
      else if (isWanted && !signal?.aborted) resolve(connection);
      else connection.release();
    });
  });
  return unlessAborted(taking, signal).finally(() => {
    isWanted = false;
    clearTimeout(timer);
  });
}

export function pooled(
  pool: ClientPool,
  session: SessionStatements,
  prepare: boolean,
): Pool & { close(): Promise<void> } {
  const taken = new Set<Line>();
  let users = 0;
  let closing: Promise<void> | undefined;
  let onIdle = (): void => {};
  const leave = (): void => void (--users || onIdle());

  async function take(signal?: AbortSignal): Promise<Reserved> {
    const connection = await takeFrom(pool, signal);
    const line = Line.of(connection);
    taken.add(line);
    const giveBack = (): void => {
      taken.delete(line);
      if (line.isAlive && !line.inTransaction()) connection.release();
      else line.abandon();
    };
    try {
      const { query, open, end } = await lease(line, session, prepare);
      return { query, open, release: () => void end().then(giveBack).finally(leave) };
    } catch (error) {
      giveBack();
      // The caller's statement was not sent.
      throw hasCode(error, "CONNECTION_LOST") ? new TidychainError("CONNECTION_FAILED", error.message) : error;
    }
  }

  async function reserve(signal?: AbortSignal): Promise<Reserved> {
    if (closing) fail("CLOSED", "The database was closed.");
    users++;
    return take(signal).catch((error: unknown) => (leave(), Promise.reject(error)));
  }

  async function close(): Promise<void> {
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, CLOSE_TIMEOUT_MS);
      onIdle = () => (clearTimeout(timer), resolve());
      if (!users) onIdle();
    });
    // An error here is from a connection that has ended already.
    const ended = new Promise((resolve) => pool.end(resolve));
    const cutShort = [...taken].map((line) => line.abandon(new TidychainError("CLOSED", "The database was closed.")));
    if (!cutShort.length) await ended;
  }

  return {
    size: pool.config.connectionLimit || Infinity,
    reserve,
    async query(request) {
      const connection = await reserve();
      return (async () => connection.query(request))().finally(connection.release);
    },
    close: () => (closing ??= close()),
  };
}
