// `tidychain/duckdb`
import { Database } from "../../database/database.js";
import type { DatabaseOptions } from "../../database/options.js";
import { backendOf, sharedBackend } from "../../database/backend.js";
import { sessionOf } from "../../sessions/create.js";
import type { Client, Instance } from "./client.js";
import { connectionDriver, instanceDriver } from "./driver.js";
import { fail } from "../../contract/errors.js";

export type { Database, Transaction } from "../../database/database.js";
export type { DatabaseOptions } from "../../database/options.js";
export { TidychainError } from "../../contract/errors.js";

/** A `DuckDBInstance` or a `DuckDBConnection` of @duckdb/node-api. */
export type DuckdbClient = { closeSync(): void } & ({ connect(): unknown } | { prepare(sql: string): unknown });

/**
 * Runs chains on a DuckDB that the application already has. Given an instance, reads run side by side and streams keep
 * memory flat. Given a connection, chains take turns on it, and see its temporary tables.
 *
 * @example
 * const db = wrap(await DuckDBInstance.create("app.duckdb", { memory_limit: "2GB" }));
 */
export function wrap(client: DuckdbClient, options: DatabaseOptions = {}): Database {
  if (!client?.closeSync || !("connect" in client || "prepare" in client)) {
    fail("BAD_CLIENT", "wrap takes a DuckDBInstance or a DuckDBConnection of @duckdb/node-api. Await it first.");
  }
  const backend = sharedBackend(client, () => {
    const driver = "connect" in client ? instanceDriver(client as Instance) : connectionDriver(client as Client);
    return backendOf(driver, sessionOf(driver, options.busyTimeout));
  });
  return new Database(backend, options);
}
