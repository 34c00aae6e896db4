// `tidychain/pg`
import type { Driver } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { sharedBackend } from "../../database/backend.js";
import { Database } from "../../database/database.js";
import type { PoolOptions } from "../../database/options.js";
import { backendFor } from "../backend.js";
import { clientIn, type DrizzleHandle, forHandle } from "../drizzle.js";
import { isKysely, type KyselyTransaction } from "../kysely/handle.js";
import { kyselyPostgresDriver } from "../kysely/postgres.js";
import { clientDriver, poolDriver } from "./driver.js";
import type { PgClient, PgPool } from "./types.js";

export { TidychainError } from "../../contract/errors.js";
export type { Database, Transaction } from "../../database/database.js";
export type { PoolOptions } from "../../database/options.js";

/** A `Pool` or a connected `Client` of `pg` or of Neon's package, described so that its types are not needed. */
export interface PgHandle {
  query(config: never): unknown;
  connect(): unknown;
}

function driverOf(client: unknown, { prepare }: PoolOptions): Driver {
  if (isKysely(client)) return kyselyPostgresDriver(client);
  if ("totalCount" in (client as object)) return poolDriver(client as PgPool, prepare);
  return clientDriver(client as PgClient, prepare);
}

/**
 * Runs chains on a pool or a client of `pg` that the application already has, or in Drizzle's or Kysely's transaction.
 * On a client, they join the transaction that it has open. Its own type parsers do not apply to chains.
 *
 * @example
 * const db = wrap(new pg.Pool({ connectionString: process.env.DATABASE_URL }));
 */
export function wrap(given: PgHandle | DrizzleHandle | KyselyTransaction, options: PoolOptions = {}): Database {
  const client = clientIn(given) as Partial<PgClient & PgHandle>;
  if (!isKysely(client) && !(client?.query && client.connect && client.on)) {
    fail("BAD_CLIENT", 'wrap takes a Pool or a connected Client of "pg", or a transaction of Drizzle or Kysely.');
  }
  const backend = sharedBackend(client, () => backendFor(driverOf(client, options), options));
  return new Database(
    forHandle(given, backend, () => client.getTransactionStatus?.() !== "I"),
    options,
  );
}
