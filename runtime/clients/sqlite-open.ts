// What `connect` does for each SQLite that runs in this process.
import type { Driver } from "../contract/driver.js";
import { fail } from "../contract/errors.js";
import type { SqliteDatabase } from "../engines/sqlite/database.js";
import { embeddedDriver } from "../engines/sqlite/embedded.js";
import type { ConnectOptions } from "./options.js";
import { type Adapt, scratchLike } from "./sqlite-wrap.js";

/** Long enough for a write to outlast the readers of other processes, which it holds off only while it blocks. */
const BLOCKING_MS = 10;

/** `scheme` is the URL's, such as "sqlite". */
export function pathIn(url: string, scheme: string): string {
  const path = url.slice(scheme.length + 1).replace(/^\/\//, "");
  if (!path.trim()) fail("BAD_URL", `This URL needs a file, as in "${scheme}:app.db", or is "${scheme}::memory:".`);
  // SQLite would make a new, empty file of that very name.
  if (/\?\w+=/.test(path) || /^:?memory:?$/i.test(path) !== (path === ":memory:")) {
    fail("BAD_URL", `This URL is "${scheme}::memory:", or "${scheme}:" and a path with no options after it.`);
  }
  return path;
}

export function openSqlite(
  path: string,
  { busyTimeout = 5000, readOnly = false }: ConnectOptions,
  create: (path: string, readOnly: boolean) => object,
  adapt: Adapt,
): Driver {
  let database: SqliteDatabase | undefined;
  try {
    const client = create(path, readOnly && path !== ":memory:");
    const opened = adapt(client);
    database = opened;
    const pragma = (text: string): unknown => opened.prepare(`PRAGMA ${text}`).raw().all();
    pragma(`busy_timeout = ${Number(busyTimeout)}`);
    // Opening reads nothing, so a file that is no database would pass.
    pragma("schema_version");
    // Only Bun leaves foreign keys unchecked by default.
    opened.prepare("PRAGMA foreign_keys = ON").run();
    // From here on the driver waits for locks, with the event loop free.
    pragma(`busy_timeout = ${BLOCKING_MS}`);
    return embeddedDriver(opened, scratchLike(client, adapt), busyTimeout);
  } catch (error) {
    database?.close();
    fail("CONNECTION_FAILED", `Cannot open the SQLite database ${JSON.stringify(path)}: ${(error as Error).message}.`);
  }
}
