// `tidychain/mysql`
import type { Connection, Pool } from "mysql2";
import { backendOf } from "../../database/backend.js";
import { Database } from "../../database/database.js";
import type { PoolOptions } from "../../database/options.js";
import { BORROWED_FROM_POOL } from "../../engines/mysql/settings.js";
import { fail } from "../../contract/errors.js";
import { sessionOf } from "../../sessions/create.js";
import { poolDriver } from "./pool.js";
import { singleDriver } from "./single.js";
import { requireVersion } from "./version.js";

export type { Database, Transaction } from "../../database/database.js";
export type { PoolOptions } from "../../database/options.js";
export { TidychainError } from "../../contract/errors.js";

/** A pool or a connection of "mysql2" or "mysql2/promise". */
export interface MysqlClient {
  execute(sql: string): unknown;
  end(): unknown;
}

/**
 * Runs chains on a pool or a connection of the `mysql2` package that the application already has.
 * Chains need their own session settings, such as UTC. The application's are put back after each call.
 *
 * @example
 * const db = wrap(mysql.createPool(process.env.DATABASE_URL));
 */
export function wrap(client: MysqlClient, options: PoolOptions = {}): Database {
  // "mysql2/promise" keeps the client with callbacks inside its own.
  const { pool, connection } = (client ?? {}) as { pool?: object; connection?: object };
  const inner = (pool ?? connection ?? client ?? {}) as Partial<Pool & Connection>;
  if (!inner.execute || !inner.config) {
    fail("BAD_CLIENT", 'wrap takes what createPool or createConnection of the "mysql2" package returns.');
  }
  requireVersion(inner as Pool | Connection);
  const driver = inner.getConnection
    ? poolDriver(inner as Pool, BORROWED_FROM_POOL, options.prepare)
    : singleDriver(inner as Connection, options.prepare);
  return new Database(backendOf(driver, sessionOf(driver, options.busyTimeout)), options);
}
