// `tidychain/postgres`
import type { Sql } from "postgres";
import type { Driver } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { Database } from "../../database/database.js";
import type { PoolOptions } from "../../database/options.js";
import { backendFor } from "../backend.js";
import { clientIn, type DrizzleHandle } from "../drizzle.js";
import { isKysely, type KyselyTransaction } from "../kysely/handle.js";
import { kyselyPostgresDriver } from "../kysely/postgres.js";
import { poolDriver, transactionDriver } from "./version.js";

export { TidychainError } from "../../contract/errors.js";
export type { Database, Transaction } from "../../database/database.js";
export type { PoolOptions } from "../../database/options.js";

/** What the `postgres` package's default export returns, or what its `begin` gives. */
export interface PostgresClient {
  unsafe(text: string): unknown;
}

function driverOf(client: unknown, { prepare }: PoolOptions): Driver {
  if (isKysely(client)) return kyselyPostgresDriver(client);
  const { unsafe, savepoint, options } = (client ?? {}) as Partial<Record<string, unknown>>;
  if (unsafe && savepoint) return transactionDriver(client as Sql);
  if (unsafe && options) return poolDriver(client as Sql, prepare);
  return fail(
    "BAD_CLIENT",
    'wrap takes the pool that postgres(url) of the "postgres" package returns, or a transaction.',
  );
}

/**
 * Runs chains on a pool of the `postgres` package that the application already has, or in its open transaction, or in
 * Drizzle's or Kysely's. The pool's own types and transforms apply to the application's queries and not to chains.
 *
 * @example
 * const db = wrap(postgres(process.env.DATABASE_URL));
 */
export function wrap(client: PostgresClient | DrizzleHandle | KyselyTransaction, options: PoolOptions = {}): Database {
  return new Database(backendFor(driverOf(clientIn(client), options), options), options);
}
