// What `wrap` does for each SQLite that runs in this process.
import type { SingleDriver } from "../contract/driver.js";
import { backendOf, type Backend, sharedBackend } from "../database/backend.js";
import { Database } from "../database/database.js";
import type { DatabaseOptions } from "../database/options.js";
import type { OpenScratch, SqliteDatabase } from "../engines/sqlite/database.js";
import { embeddedDriver } from "../engines/sqlite/embedded.js";
import { embeddedSession } from "../sessions/single.js";
import { clientIn, forHandle } from "./drizzle.js";
import { isKysely } from "./kysely/handle.js";
import { kyselySqliteDriver } from "./kysely/sqlite.js";

/** Throws BAD_CLIENT for anything but its own package's database. */
export type Adapt = (client: unknown) => SqliteDatabase;

/** Each of the clients opens a temporary file for an empty name. */
export const scratchLike =
  (client: object, adapt: Adapt): OpenScratch =>
  () =>
    adapt(new (client.constructor as new (name: string) => object)(""));

export function wrapSqlite(given: unknown, adapt: Adapt, options: DatabaseOptions): Database {
  const { busyTimeout } = options;
  const backendFor = (driver: SingleDriver): Backend => backendOf(driver, embeddedSession(driver, busyTimeout));
  if (isKysely(given)) return new Database(backendFor(kyselySqliteDriver(given)), options);
  const client = clientIn(given) as object;
  const database = adapt(client);
  const backend = sharedBackend(client, () => {
    return backendFor(embeddedDriver(database, scratchLike(client, adapt), busyTimeout));
  });
  return new Database(
    forHandle(given, backend, () => database.inTransaction),
    options,
  );
}
