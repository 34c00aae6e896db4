import type { Pool as ClientPool, PoolConnection } from "mysql2";
import type { PoolDriver, Send } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { plain } from "../../contract/request.js";
import { translate } from "../../engines/mysql/errors.js";
import { mysql } from "../../engines/mysql/engine.js";
import type { SessionStatements } from "../../engines/mysql/settings.js";
import { closablePool, type Interruptible } from "../../sessions/closing.js";
import { GRACE_MS, unlessAborted } from "../../sessions/deadlines.js";
import { IN_TRANSACTION, inSession } from "./connection.js";
import { PhysicalConnection } from "./physical.js";

const takeFrom = (client: ClientPool): Promise<PoolConnection> =>
  new Promise((resolve, reject) => {
    client.getConnection((error, connection) => {
      if (error) reject(translate(error, plain(""), true));
      else resolve(connection);
    });
  });

export function poolDriver(client: ClientPool, session: SessionStatements, prepare = true): PoolDriver {
  const leaving = new Set<Promise<unknown>>();

  async function acquire(): Promise<Interruptible> {
    const pooled = await takeFrom(client);
    const physical = PhysicalConnection.of(pooled);
    const connection = inSession(physical, session, prepare);

    /** A write would become a part of a transaction that the application has left open, and never be committed. */
    const outsideTransaction =
      <T>(send: Send<T>): Send<T> =>
      async (sql, params, request) => {
        if ((await connection.enter()) & IN_TRANSACTION) {
          fail("CONNECTION_FAILED", "The pool gave a connection that has a transaction open.");
        }
        return send(sql, params, request);
      };

    return {
      run: outsideTransaction(connection.run),
      stream: outsideTransaction(connection.stream),
      destroy: (reason) => physical.destroy(reason),
      release() {
        const left = connection.leave().then(() => {
          leaving.delete(left);
          if (physical.isAlive) pooled.release();
          else physical.destroy();
        });
        leaving.add(left);
      },
    };
  }

  /** An error here is from a connection that has ended already. */
  async function end(): Promise<void> {
    await Promise.all(leaving);
    const ended = new Promise((resolve) => client.end(resolve));
    await Promise.allSettled([unlessAborted(ended, AbortSignal.timeout(GRACE_MS))]);
  }

  const pool = closablePool(client.config.connectionLimit || Infinity, acquire, end);
  return { engine: mysql, pool, close: pool.close };
}
