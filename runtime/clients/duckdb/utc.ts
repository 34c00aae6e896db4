// The dialect's SQL takes the connection's time zone to be UTC.
import { quoteText } from "../../engines/storage.js";
import type { Connection } from "../../contract/driver.js";
import { type Awaitable, plain, type RawRow } from "../../contract/request.js";

const settings = (zone: string, calendar: string): string =>
  `SET SESSION TimeZone = ${quoteText(zone)}; SET SESSION Calendar = ${quoteText(calendar)}`;

export const USE_UTC = settings("UTC", "gregorian");

/** For the application's own connection, which gets its settings back after each chain. */
export function borrowedInUtc(connection: Connection): Connection {
  async function inUtc<T>(step: () => Awaitable<T>): Promise<T> {
    const found = await connection.query(plain("SELECT current_setting('TimeZone'), current_setting('Calendar')"));
    const [zone, calendar] = (found as RawRow[])[0] as [string, string];
    if (/^(Etc\/)?UTC$/.test(zone) && calendar === "gregorian") return step();
    await connection.query(plain(USE_UTC));
    owed = settings(zone, calendar);
    return step();
  }

  let owed: string | undefined;
  /** A failed transaction takes no statement, so there the settings come back with its rollback. */
  async function restoring<T>(step: () => Awaitable<T>): Promise<T> {
    try {
      return await step();
    } finally {
      const [outcome] = await Promise.allSettled([owed && connection.query(plain(owed))]);
      if (outcome.status === "fulfilled") owed = undefined;
    }
  }

  return {
    query: (request) =>
      restoring(() =>
        request.text === "ROLLBACK" ? connection.query(request) : inUtc(() => connection.query(request)),
      ),
    open: (request) => restoring(() => inUtc(() => connection.open(request))),
  };
}
