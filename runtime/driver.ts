// `tidychain/driver`: all that it takes to run chains through another client. docs/drivers.md shows how.
import { backendFor } from "./clients/backend.js";
import type { Driver } from "./contract/driver.js";
import { fail } from "./contract/errors.js";
import { Database } from "./database/database.js";
import type { DatabaseOptions } from "./database/options.js";

export type * from "./contract/driver.js";
export { type ErrorCode, TidychainError } from "./contract/errors.js";
export type { Awaitable, Cursor, Isolation, LoadTarget, RawRow, Request, Result } from "./contract/request.js";
export type { SqliteFunction, Statement } from "./contract/statement.js";
export type { Database, Transaction } from "./database/database.js";
export type { DatabaseOptions } from "./database/options.js";
export { clickhouse } from "./engines/clickhouse/engine.js";
export { duckdb } from "./engines/duckdb/engine.js";
export { mysql } from "./engines/mysql/engine.js";
export { SET_SESSION as mysqlSession } from "./engines/mysql/settings.js";
export { postgres } from "./engines/postgres/engine.js";
export { parserFor as postgresParser } from "./engines/postgres/values.js";
export { spark } from "./engines/spark/engine.js";
export { SETTINGS as sparkSettings } from "./engines/spark/settings.js";
export { sqlite } from "./engines/sqlite/engine.js";

/**
 * Makes a database of a driver.
 *
 * @example
 * const db = createDatabase({ engine: sqlite, run: (sql, params) => client.send(sql, params) });
 */
export function createDatabase(driver: Driver, options: DatabaseOptions = {}): Database {
  if (!driver?.engine?.dialect || !("run" in driver || "connection" in driver || "pool" in driver)) {
    fail("BAD_CLIENT", "A driver has an `engine` of tidychain/driver, and one of `run`, `connection` and `pool`.");
  }
  return new Database(backendFor(driver, options), options);
}
