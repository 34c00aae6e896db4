// `tidychain/d1`
import { fail } from "../../contract/errors.js";
import { backendOf } from "../../database/backend.js";
import { Database } from "../../database/database.js";
import type { DatabaseOptions } from "../../database/options.js";
import { statelessSession } from "../../sessions/stateless.js";
import { clientIn, type DrizzleHandle } from "../drizzle.js";
import { type D1Client, d1Driver } from "./driver.js";

export { TidychainError } from "../../contract/errors.js";
export type { Database, Transaction } from "../../database/database.js";
export type { DatabaseOptions } from "../../database/options.js";
export type { D1Client };

/**
 * Runs chains on a binding of Cloudflare's D1.
 *
 * @example
 * const db = wrap(env.DB);
 */
export function wrap(given: D1Client | DrizzleHandle, options: DatabaseOptions = {}): Database {
  const client = clientIn(given) as D1Client;
  if (!client?.prepare || !client.batch) fail("BAD_CLIENT", "wrap takes a D1 binding, such as env.DB.");
  const driver = d1Driver(client);
  return new Database(backendOf(driver, statelessSession(driver.engine, driver)), options);
}
