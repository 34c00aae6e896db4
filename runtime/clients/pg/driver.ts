import type { Connection, PoolDriver, PooledConnection, SingleDriver } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { plain } from "../../contract/request.js";
import { postgres } from "../../engines/postgres/engine.js";
import { translate } from "../../engines/postgres/errors.js";
import { deadline, unlessAborted } from "../../sessions/deadlines.js";
import { joining } from "../../sessions/joining.js";
import { isConnectionFault } from "../../sessions/retry.js";
import { pgConnection } from "./connection.js";
import type { PgClient, PgPool } from "./types.js";

const CLOSE_MS = 5000;

/** With no listener, a connection that breaks would end the process. Its next statement reports the fault. */
const ignore = (): void => {};

/** Waits for `ending`, and after a while cuts off the clients that hold it up. */
async function closing(ending: Promise<void>, clients: Iterable<PgClient>): Promise<void> {
  const { signal, clear } = deadline(CLOSE_MS);
  await unlessAborted(ending, signal).catch(ignore).finally(clear);
  for (const client of clients) client.connection.stream.destroy();
}

export function poolDriver(pool: PgPool, prepare = true): PoolDriver {
  const held = new Set<PgClient>();
  const connections = new WeakMap<PgClient, PooledConnection>();
  let ending: Promise<void> | undefined;
  pool.on("error", ignore);

  function connectionTo(client: PgClient): PooledConnection {
    client.on("error", ignore);
    function giveBack(destroy: boolean): void {
      held.delete(client);
      client.release!(destroy);
      // The pool says goodbye first, which a silent server never answers.
      if (destroy) client.connection.stream.destroy();
    }
    return { ...pgConnection(client, prepare), release: () => giveBack(false), destroy: () => giveBack(true) };
  }

  async function acquire(): Promise<PooledConnection> {
    if (ending) fail("CLOSED", "The database was closed.");
    const client = await pool.connect().catch((error: unknown) => Promise.reject(translate(error, plain(""), true)));
    held.add(client);
    if (!connections.has(client)) connections.set(client, connectionTo(client));
    return connections.get(client)!;
  }

  /** Takes an idle connection for one statement. As nothing is waited for, it needs no timer. */
  const once: Connection = {
    async run(sql, params, request) {
      const connection = await acquire();
      try {
        const result = await connection.run(sql, params, request);
        connection.release();
        return result;
      } catch (error) {
        // The pool would hand a broken connection out again until its socket closes.
        if (isConnectionFault(translate(error, request))) connection.destroy!();
        else connection.release();
        throw error;
      }
    },
  };
  const shortcut = (): Connection | undefined => (pool.idleCount > pool.waitingCount ? once : undefined);

  return {
    engine: postgres,
    pool: { size: pool.options.max, acquire, shortcut },
    close() {
      ending ??= closing(pool.end(), held);
      return ending;
    },
  };
}

/** In the simple protocol, the two times are the same only for the first statement of a transaction. */
async function hasOpenTransaction(client: PgClient): Promise<boolean> {
  if (client.getTransactionStatus) return client.getTransactionStatus() !== "I";
  const text = "SELECT 1 WHERE transaction_timestamp() <> statement_timestamp()";
  return (await client.query({ text })).rows.length > 0;
}

export function clientDriver(client: PgClient, prepare = true): SingleDriver {
  client.on("error", ignore);
  const connection = { ...pgConnection(client, prepare), destroy: () => client.connection.stream.destroy() };
  return {
    engine: postgres,
    connection: joining(connection, () => hasOpenTransaction(client)),
    // A pool's client is the application's to release.
    close: () => (client.release ? undefined : closing(client.end(), [client])),
  };
}
