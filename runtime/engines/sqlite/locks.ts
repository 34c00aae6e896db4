// SQLite waits for a file's lock by putting the thread to sleep. If the holder is another connection of this process,
// it then never gets to finish. So the wait happens here, between attempts, while the event loop runs.
import type { Connection, Send } from "../../contract/driver.js";
import { hasCode } from "../../contract/errors.js";
import type { Awaitable, Cursor, Request } from "../../contract/request.js";
import { sleep } from "../../sessions/deadlines.js";
import { translate } from "./errors.js";

const PAUSE_MS = 10;
const HOLDERS = Symbol.for("tidychain.sqlite.holders");

/** A connection that answers at once. */
export interface BlockingConnection extends Connection {
  stream(sql: string, params: unknown[], request: Request): Cursor;
  /** Runs `step` with no waiting for locks. */
  withoutWaiting<T>(step: () => T): T;
}

/** The transactions and cursors that are open in this process, with their connections. Both module formats share it. */
const shared = globalThis as { [HOLDERS]?: Map<object, Connection> };

export function waitingForLocks(connection: BlockingConnection, busyTimeout = 5000): Connection {
  shared[HOLDERS] ??= new Map();
  const held = shared[HOLDERS];

  const isHeldByAnother = (): boolean => held.size > 0 && [...held.values()].some((holder) => holder !== connection);

  /** A statement that met a lock has done nothing. Within a transaction only COMMIT can meet one, and may be repeated. */
  const isLockedOut = (error: unknown, { inTransaction, step }: Request): boolean =>
    (!inTransaction || step === "commit") && hasCode(translate(error), "BUSY");

  async function retry<T>(step: () => Awaitable<T>, request: Request): Promise<T> {
    const end = Date.now() + busyTimeout;
    for (;;) {
      await sleep(PAUSE_MS);
      request.signal?.throwIfAborted();
      try {
        return await connection.withoutWaiting(step);
      } catch (error) {
        if (!isLockedOut(error, request) || Date.now() > end) throw error;
      }
    }
  }

  function patiently<T>(send: Send<T>): Send<T> {
    return (sql, params, request) => {
      const step = (): Awaitable<T> => send(sql, params, request);
      try {
        return isHeldByAnother() ? connection.withoutWaiting(step) : step();
      } catch (error) {
        if (!isLockedOut(error, request)) throw error;
        return retry(step, request);
      }
    };
  }

  const run = patiently(connection.run);
  return {
    run,
    define: connection.define,
    async begin(...command) {
      await run(...command);
      held.set(connection, connection);
    },
    async commit(...command) {
      await run(...command);
      held.delete(connection);
    },
    rollback(...command) {
      held.delete(connection);
      return run(...command);
    },
    async stream(...command) {
      const cursor = await patiently(connection.stream)(...command);
      held.set(cursor, connection);
      return {
        next: cursor.next,
        close() {
          held.delete(cursor);
          return cursor.close();
        },
      };
    },
  };
}
