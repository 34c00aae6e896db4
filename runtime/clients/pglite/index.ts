// `tidychain/pglite`
import type { Driver } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { sharedBackend } from "../../database/backend.js";
import { Database } from "../../database/database.js";
import type { DatabaseOptions } from "../../database/options.js";
import { backendFor } from "../backend.js";
import { clientIn, type DrizzleHandle } from "../drizzle.js";
import { isKysely, type KyselyTransaction } from "../kysely/handle.js";
import { kyselyPostgresDriver } from "../kysely/postgres.js";
import { clientDriver, type Pglite, type PgliteQuerier, transactionDriver } from "./driver.js";

export { TidychainError } from "../../contract/errors.js";
export type { Database, Transaction } from "../../database/database.js";
export type { DatabaseOptions } from "../../database/options.js";

/** A `PGlite` or its transaction, described so that its types are not needed. */
export interface PgliteClient {
  query(sql: string): unknown;
  exec(sql: string): unknown;
}

function driverOf(client: unknown): Driver {
  if (isKysely(client)) return kyselyPostgresDriver(client);
  return "rollback" in (client as object) ? transactionDriver(client as PgliteQuerier) : clientDriver(client as Pglite);
}

/**
 * Runs chains on a PGlite, also in a browser, or in its open transaction, or in Drizzle's or Kysely's.
 *
 * @example
 * const db = wrap(new PGlite("idb://app"));
 */
export function wrap(given: PgliteClient | DrizzleHandle | KyselyTransaction, options: DatabaseOptions = {}): Database {
  const client = clientIn(given) as Partial<PgliteClient>;
  if (!isKysely(client) && !(client?.query && client.exec)) {
    fail("BAD_CLIENT", "wrap takes a PGlite, or a transaction.");
  }
  return new Database(
    sharedBackend(client, () => backendFor(driverOf(client), options)),
    options,
  );
}
