import type * as DuckDb from "@duckdb/node-api";
import type { ConnectOptions } from "../options.js";
import { fail } from "../../contract/errors.js";
import type { Driver } from "../../contract/driver.js";
import { loadPeer } from "../load.js";
import { instanceDriver } from "./driver.js";
import { requireVersion } from "./version.js";

export async function openDuckdb(url: string, { readOnly = false }: ConnectOptions): Promise<Driver> {
  const path = url.replace(/^duckdb:(\/\/)?/i, "");
  const inMemory = path === ":memory:";
  // DuckDB would make a new, empty file of that very name.
  if (!path.trim() || /\?\w+=/.test(path) || /^:?memory:?$/i.test(path) !== inMemory) {
    const advice = "For settings, make a DuckDBInstance and pass it to wrap() of tidychain/duckdb.";
    fail("BAD_URL", `A DuckDB URL is "duckdb::memory:", or "duckdb:" and a path with no options after it. ${advice}`);
  }
  const { DuckDBInstance, version } = await loadPeer<typeof DuckDb>("@duckdb/node-api", "latest");
  requireVersion(version());
  try {
    // Two instances of one file in one process would each overwrite what the other wrote.
    const instance = inMemory
      ? await DuckDBInstance.create(path)
      : await DuckDBInstance.fromCache(path, readOnly ? { access_mode: "READ_ONLY" } : {});
    return instanceDriver(instance);
  } catch (error) {
    fail("CONNECTION_FAILED", `Cannot open the DuckDB database ${JSON.stringify(path)}: ${(error as Error).message}`);
  }
}
