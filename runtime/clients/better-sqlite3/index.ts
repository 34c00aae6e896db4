// `tidychain/sqlite`
import type { Database as Client } from "better-sqlite3";
import { fail } from "../../contract/errors.js";
import { backendOf, sharedBackend } from "../../database/backend.js";
import { Database } from "../../database/database.js";
import type { DatabaseOptions } from "../../database/options.js";
import { singleSession } from "../../sessions/single.js";
import { betterSqliteDriver } from "./driver.js";

export { TidychainError } from "../../contract/errors.js";
export type { Database, Transaction } from "../../database/database.js";
export type { DatabaseOptions } from "../../database/options.js";

/** A better-sqlite3 `Database`, described so that its type package is not needed. */
export interface SqliteClient {
  prepare(sql: string): unknown;
  pragma(source: string): unknown;
}

/**
 * Runs chains on a better-sqlite3 connection that the application already has.
 *
 * @example
 * const db = wrap(new Sqlite("app.db"));
 */
export function wrap(client: SqliteClient, options: DatabaseOptions = {}): Database {
  if (!client?.pragma) fail("BAD_CLIENT", "wrap takes a better-sqlite3 Database.");
  const backend = sharedBackend(client, () => {
    const driver = betterSqliteDriver(client as Client, options.busyTimeout);
    return backendOf(driver, singleSession(driver, options.busyTimeout));
  });
  return new Database(backend, options);
}
