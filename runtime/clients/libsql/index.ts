// `tidychain/libsql`
import type { Driver } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { sharedBackend } from "../../database/backend.js";
import { Database } from "../../database/database.js";
import type { DatabaseOptions } from "../../database/options.js";
import { backendFor } from "../backend.js";
import { clientIn, type DrizzleHandle } from "../drizzle.js";
import { isKysely, type KyselyTransaction } from "../kysely/handle.js";
import { kyselySqliteDriver } from "../kysely/sqlite.js";
import {
  clientDriver,
  type LibsqlClient,
  type LibsqlExecutor,
  type LibsqlTransaction,
  transactionDriver,
} from "./driver.js";

export { TidychainError } from "../../contract/errors.js";
export type { Database, Transaction } from "../../database/database.js";
export type { DatabaseOptions } from "../../database/options.js";

function driverOf(client: unknown): Driver {
  if (isKysely(client)) return kyselySqliteDriver(client);
  return "commit" in (client as object)
    ? transactionDriver(client as LibsqlTransaction)
    : clientDriver(client as LibsqlClient);
}

/**
 * Runs chains on a client of @libsql/client, or in its open transaction, or in Drizzle's or Kysely's.
 *
 * @example
 * const db = wrap(createClient({ url: process.env.DATABASE_URL, authToken: process.env.DATABASE_TOKEN }));
 */
export function wrap(
  given: LibsqlExecutor | DrizzleHandle | KyselyTransaction,
  options: DatabaseOptions = {},
): Database {
  const client = clientIn(given) as { executeMultiple?: unknown };
  if (!client?.executeMultiple && !isKysely(client)) {
    fail("BAD_CLIENT", "wrap takes what createClient of @libsql/client returns, or a transaction.");
  }
  return new Database(
    sharedBackend(client, () => backendFor(driverOf(client), options)),
    options,
  );
}
