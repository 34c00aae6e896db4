// `tidychain/odbc`
import { backendOf } from "../../database/backend.js";
import { Database } from "../../database/database.js";
import type { DatabaseOptions } from "../../database/options.js";
import { singleSession } from "../../sessions/single.js";
import type { OdbcConnection } from "./client.js";
import { odbcConnection } from "./connection.js";
import { flavorOf, type OdbcDialect } from "./flavors.js";
import { fail, TidychainError } from "../../contract/errors.js";

export type { Database, Transaction } from "../../database/database.js";
export type { OdbcConnection } from "./client.js";
export { TidychainError } from "../../contract/errors.js";

export interface OdbcOptions extends DatabaseOptions {
  /** The SQL that the database speaks. */
  readonly dialect: OdbcDialect;
}

/**
 * Runs chains on a connection of the `odbc` package that the application already has.
 *
 * @example
 * const db = wrap(await odbc.connect("DSN=warehouse"), { dialect: "postgres" });
 */
export function wrap(client: OdbcConnection, options: OdbcOptions): Database {
  if (!client?.query || !client.cancel) {
    fail("BAD_CLIENT", 'wrap takes what odbc.connect() gives, from version 2.6 on. For a pool, use connect("odbc:…").');
  }
  const flavor = flavorOf(options?.dialect);
  // Its session settings would change what the application's own queries mean.
  if (flavor.setUp) {
    fail("UNSUPPORTED", `For ${flavor.engine.dialect}, tidychain needs its own connections. Use connect("odbc:…").`);
  }
  const connection = odbcConnection(client, flavor);
  const close = (): Promise<unknown> => connection.close(new TidychainError("CLOSED", "The database was closed."));
  const driver = { engine: flavor.engine, connection, close };
  return new Database(backendOf(driver, singleSession(driver, options.busyTimeout)), options);
}
