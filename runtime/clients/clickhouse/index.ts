// `tidychain/clickhouse`
import type { ClickHouseClient } from "@clickhouse/client";
import { Database } from "../../database/database.js";
import type { DatabaseOptions } from "../../database/options.js";
import { clickhouseDriver } from "./driver.js";
import { httpTransport } from "./http.js";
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
  return new Database(clickhouseDriver(httpTransport(client as ClickHouseClient)), options);
}
