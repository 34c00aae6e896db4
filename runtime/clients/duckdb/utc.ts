// The dialect's SQL takes the connection's time zone to be UTC.
import { type Awaitable, plain, type Request, type Result } from "../../contract/request.js";
import { quoteText } from "../../engines/storage.js";
import type { DuckdbConnection } from "./connection.js";
import { requireVersion } from "./version.js";

const settings = (zone: string, calendar: string): string =>
  `SET SESSION TimeZone = ${quoteText(zone)}; SET SESSION Calendar = ${quoteText(calendar)}`;

export const USE_UTC = settings("UTC", "gregorian");

/** For the application's own connection, which gets its settings back after each chain. */
export function borrowedInUtc(connection: DuckdbConnection): DuckdbConnection {
  const say = (sql: string): Awaitable<Result> => connection.run(sql, [], plain(sql));
  /** The statement that gives the settings back. */
  let owed: string | undefined;

  async function useUtc(): Promise<void> {
    const { rows } = await say("SELECT current_setting('TimeZone'), current_setting('Calendar'), version()");
    const [zone, calendar, version] = rows[0] as [string, string, string];
    requireVersion(version);
    if (/^(Etc\/)?UTC$/.test(zone) && calendar === "gregorian") return;
    await say(USE_UTC);
    owed = settings(zone, calendar);
  }

  /** A failed transaction takes no statement, so there the settings come back with its rollback. */
  async function inUtc<T>({ step }: Request, work: () => Awaitable<T>): Promise<T> {
    try {
      if (step !== "rollback") await useUtc();
      return await work();
    } finally {
      const [outcome] = await Promise.allSettled([owed && say(owed)]);
      if (outcome.status === "fulfilled") owed = undefined;
    }
  }

  return {
    run: (sql, params, request) => inUtc(request, () => connection.run(sql, params, request)),
    stream: (sql, params, request) => inUtc(request, () => connection.stream(sql, params, request)),
    load: (target, request) => inUtc(request, () => connection.load(target, request)),
  };
}
