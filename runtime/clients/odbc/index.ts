// `tidychain/odbc`
import { Database } from "../../database/database.js";
import type { DatabaseOptions } from "../../database/options.js";
import type { Connection } from "../../contract/driver.js";
import type { OdbcConnection } from "./client.js";
import { flavorOf, type OdbcDialect } from "./flavors.js";
import { link } from "./link.js";
import { markUnknown } from "../../sessions/retry.js";
import { share } from "../../sessions/turns.js";
import { fail } from "../../contract/errors.js";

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
    fail("UNSUPPORTED", `For ${flavor.dialect}, tidychain needs its own connections. Use connect("odbc:…").`);
  }
  const { query, open, close } = link(client, flavor);
  const connection: Connection = {
    async query(request) {
      try {
        return await query(request);
      } catch (error) {
        throw markUnknown(error, { ...request, writes: request.writes || request.text === "COMMIT" });
      }
    },
    // A cursor outside a transaction has to outlive its statement.
    open: (request) => open({ ...request, hold: true }),
  };
  return new Database({ ...flavor, session: share(connection, options.busyTimeout), close }, options);
}
