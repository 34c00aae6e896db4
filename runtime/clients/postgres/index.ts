// `tidychain/postgres`
import type { Sql } from "postgres";
import { backendOf } from "../../database/backend.js";
import { poolSession } from "../../sessions/pool.js";
import { requireVersion } from "./version.js";
import { Database } from "../../database/database.js";
import type { PoolOptions } from "../../database/options.js";
import { postgresDriver } from "./driver.js";
import { fail } from "../../contract/errors.js";

export type { Database, Transaction } from "../../database/database.js";
export type { PoolOptions } from "../../database/options.js";
export { TidychainError } from "../../contract/errors.js";

/** What the `postgres` package's default export returns. */
export interface PostgresClient {
  unsafe(text: string): unknown;
  reserve(): unknown;
}

/**
 * Runs chains on a pool of the `postgres` package that the application already has.
 * The pool's own types and transforms apply to the application's queries and not to chains.
 *
 * @example
 * const db = wrap(postgres(process.env.DATABASE_URL));
 */
export function wrap(client: PostgresClient, options: PoolOptions = {}): Database {
  if (!client?.unsafe || !client.reserve) {
    fail("BAD_CLIENT", 'wrap takes the pool that postgres(url) of the "postgres" package returns, not a transaction.');
  }
  requireVersion(client as Sql);
  const driver = postgresDriver(client as Sql, options);
  return new Database(backendOf(driver, poolSession(driver, options.busyTimeout)), options);
}
