// `tidychain/postgres`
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
  // A query is not sent until it is awaited.
  if (!(client.unsafe("") as { parsers?: unknown }).parsers) {
    fail("BAD_CLIENT", 'tidychain needs version 4.3 or later of "postgres". Run: npm install postgres@4');
  }
  return new Database(postgresDriver(client, options), options);
}
