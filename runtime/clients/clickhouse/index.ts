// `tidychain/clickhouse`
import type { ClickHouseClient } from "@clickhouse/client";
import { backendOf } from "../../database/backend.js";
import { Database } from "../../database/database.js";
import type { DatabaseOptions } from "../../database/options.js";
import { clickhouse } from "../../engines/clickhouse/engine.js";
import { poolSession } from "../../sessions/pool.js";
import { httpDriver } from "./driver.js";
import { fail } from "../../contract/errors.js";

export type { Database } from "../../database/database.js";
export type { DatabaseOptions } from "../../database/options.js";
export { TidychainError } from "../../contract/errors.js";

/** What `createClient` of `@clickhouse/client` returns. */
export interface ClickHouseLike {
  query(parameters: never): unknown;
  command(parameters: never): unknown;
  close(): unknown;
}

/**
 * Runs chains on a client of `@clickhouse/client` that the application already has.
 * Its settings apply to chains too, apart from those that would change what a chain means.
 *
 * @example
 * const db = wrap(createClient({ url: "https://example.clickhouse.cloud:8443", password }));
 */
export function wrap(client: ClickHouseLike, options: DatabaseOptions = {}): Database {
  if (typeof client?.query !== "function" || typeof client.command !== "function") {
    fail("BAD_CLIENT", 'wrap takes what createClient of "@clickhouse/client" returns.');
  }
  const driver = httpDriver(clickhouse, client as ClickHouseClient);
  return new Database(backendOf(driver, poolSession(driver, options.busyTimeout)), options);
}
