// `tidychain/duckdb`
import { Database } from "../../database/database.js";
import type { DatabaseOptions } from "../../database/options.js";
import type { Driver } from "../../contract/driver.js";
import type { Client, Instance } from "./client.js";
import { connectionDriver, instanceDriver } from "./driver.js";
import { fail } from "../../contract/errors.js";

export type { Database, Transaction } from "../../database/database.js";
export type { DatabaseOptions } from "../../database/options.js";
export { TidychainError } from "../../contract/errors.js";

/** A `DuckDBInstance` or a `DuckDBConnection` of @duckdb/node-api. */
export type DuckdbClient = { closeSync(): void } & ({ connect(): unknown } | { prepare(sql: string): unknown });

const DRIVER = Symbol.for("tidychain.driver");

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
  // One driver however often the client is wrapped, so that all take turns with its transactions.
  const driver = ((client as { [DRIVER]?: Driver })[DRIVER] ??=
    "connect" in client
      ? instanceDriver(client as Instance, options.busyTimeout)
      : connectionDriver(client as Client, options.busyTimeout));
  return new Database(driver, options);
}
