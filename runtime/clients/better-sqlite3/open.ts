import type Sqlite from "better-sqlite3";
import { fail } from "../../contract/errors.js";
import type { Driver } from "../../contract/driver.js";
import { loadPeer } from "../load.js";
import type { ConnectOptions } from "../options.js";
import { betterSqliteDriver } from "./driver.js";

/** Long enough for a write to outlast the readers of other processes, which it holds off only while it blocks. */
const BLOCKING_MS = 10;

export async function openSqlite(url: string, { busyTimeout, readOnly = false }: ConnectOptions): Promise<Driver> {
  const path = url.replace(/^sqlite:(\/\/)?/i, "");
  if (!path.trim()) fail("BAD_URL", 'A SQLite URL needs a file, as in "sqlite:app.db", or is "sqlite::memory:".');
  // SQLite would make a new, empty file of that very name.
  if (/\?\w+=/.test(path) || /^:?memory:?$/i.test(path) !== (path === ":memory:")) {
    fail("BAD_URL", 'A SQLite URL is "sqlite::memory:", or "sqlite:" and a path with no options after it.');
  }
  const Client = await loadPeer<typeof Sqlite>("better-sqlite3", "12");
  let client: Sqlite.Database | undefined;
  try {
    client = new Client(path, { readonly: readOnly && path !== ":memory:", timeout: busyTimeout ?? 5000 });
    // Opening reads nothing, so a file that is no database would pass.
    client.pragma("schema_version");
    // From here on the driver waits for locks, with the event loop free.
    client.pragma(`busy_timeout = ${BLOCKING_MS}`);
    return betterSqliteDriver(client, busyTimeout);
  } catch (error) {
    client?.close();
    fail("CONNECTION_FAILED", `Cannot open the SQLite database ${JSON.stringify(path)}: ${(error as Error).message}.`);
  }
}
