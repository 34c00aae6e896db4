import type { Connection } from "../../contract/driver.js";
import { plain, type RawRow } from "../../contract/request.js";
import { unsent } from "../unsent.js";
import { translate } from "./errors.js";

/** Runs a statement of tidychain's own, and gives its rows. */
export type Ask = (sql: string, ...texts: string[]) => Promise<readonly RawRow[]>;

/** For what goes before the caller's statement. A failure there leaves no doubt about a write that was to follow. */
export const asking =
  (connection: Connection, signal?: AbortSignal): Ask =>
  async (sql, ...texts) => {
    const question = { ...plain(sql, ...texts), signal };
    try {
      return (await connection.run(sql, texts, question)).rows;
    } catch (error) {
      throw unsent(translate(error, question));
    }
  };

const DROP_MS = 10_000;

/** Runs after an abort too, and never throws: a table of tidychain's own that stays is dropped by a later call. */
export async function discard(connection: Connection, table: string): Promise<void> {
  await Promise.allSettled([asking(connection, AbortSignal.timeout(DROP_MS))(`DROP TABLE IF EXISTS ${table}`)]);
}
