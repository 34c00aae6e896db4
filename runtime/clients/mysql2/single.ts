// A lone connection of the application, which it may go on using between tidychain's calls.
import type { Connection as Client } from "mysql2";
import type { Connection, Engine, Send, SingleDriver } from "../../contract/driver.js";
import { fail, TidychainError } from "../../contract/errors.js";
import type { Awaitable } from "../../contract/request.js";
import { mysql } from "../../engines/mysql/engine.js";
import { BORROWED_CONNECTION } from "../../engines/mysql/settings.js";
import { AUTOCOMMIT, IN_TRANSACTION, inSession } from "./connection.js";
import { PhysicalConnection } from "./physical.js";

export function singleDriver(client: Client, prepare = true): SingleDriver {
  const physical = PhysicalConnection.of(client);
  const session = inSession(physical, BORROWED_CONNECTION, prepare);
  /** Running calls, open cursors and tidychain's transaction. The application gets its settings back after the last. */
  let users = 0;
  let hasTransaction = false;
  let isClosed = false;

  async function letGo(): Promise<void> {
    users--;
    if (!users) await session.leave();
  }

  async function holding<T>(work: (status: number) => Awaitable<T>): Promise<T> {
    if (isClosed) fail("CLOSED", "The database was closed.");
    users++;
    try {
      return await work(await session.enter());
    } finally {
      await letGo();
    }
  }

  const endTransaction: Send<unknown> = (sql, params, request) =>
    holding(async () => {
      await session.run(sql, params, request);
      if (hasTransaction) users--;
      hasTransaction = false;
    });

  const connection: Connection = {
    run: (sql, params, request) => holding(() => session.run(sql, params, request)),
    stream: (sql, params, request) =>
      holding(async () => {
        const cursor = await session.stream(sql, params, request);
        users++;
        let closing: Promise<void> | undefined;
        return { next: cursor.next, close: () => (closing ??= Promise.resolve(cursor.close()).then(letGo)) };
      }),
    begin: (sql, params, request) =>
      holding(async (status) => {
        // BEGIN would commit it.
        if (status & IN_TRANSACTION) fail("BUSY", "The application has a transaction open on this connection.");
        await session.run(sql, params, request);
        hasTransaction = true;
        users++;
      }),
    commit: endTransaction,
    rollback: endTransaction,
    destroy: () => physical.destroy(),
  };

  // A script must join the application's transaction, and not commit it with one of its own.
  const run: Engine["run"] = (_, request) =>
    holding((status) => {
      const isJoined = Boolean(status & IN_TRANSACTION) || !(status & AUTOCOMMIT);
      return mysql.run(connection, { ...request, inTransaction: request.inTransaction || isJoined });
    });

  return {
    engine: { ...mysql, run },
    connection,
    async close() {
      if (isClosed) return;
      isClosed = true;
      if (users || !physical.isAlive) physical.destroy(new TidychainError("CLOSED", "The database was closed."));
      else await new Promise((resolve) => client.end(resolve));
    },
  };
}
