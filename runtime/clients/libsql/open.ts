import type { Driver } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { plain } from "../../contract/request.js";
import { deadline } from "../../sessions/deadlines.js";
import { statelessSession } from "../../sessions/stateless.js";
import { loadPeer } from "../load.js";
import type { ConnectOptions } from "../options.js";
import { pathIn } from "../sqlite-open.js";
import { clientDriver, type LibsqlClient } from "./driver.js";

/** `libsql://host` is a server, and anything else a file. */
function clientUrlOf(url: string): string {
  if (/^libsql:\/\/[^/]/i.test(url)) return url;
  const path = pathIn(url, "libsql");
  return path === ":memory:" ? path : `file:${path.replace(/[%?#]/g, encodeURIComponent)}`;
}

export async function openLibsql(given: string, { timeout, busyTimeout = 5000 }: ConnectOptions): Promise<Driver> {
  const url = clientUrlOf(given);
  const { createClient } = await loadPeer<{ createClient(config: object): LibsqlClient }>("@libsql/client", "latest");
  let client: LibsqlClient;
  try {
    client = createClient({ url, intMode: "bigint", timeout: busyTimeout });
  } catch (error) {
    const { code = "", message } = error as { code?: string; message: string };
    // The client's message quotes the URL, with its token.
    if (code.startsWith("URL_")) fail("BAD_URL", "A libSQL server's URL has the form libsql://host?authToken=token.");
    fail("CONNECTION_FAILED", `Cannot open the libSQL database: ${message}`);
  }
  const driver = clientDriver(client);
  const { signal, clear } = deadline(timeout);
  try {
    // A wrong host or token should not wait until the first query.
    await statelessSession(driver.engine, driver.connection).run({ ...plain("SELECT 1 FROM sqlite_master"), signal });
    return driver;
  } catch (error) {
    client.close();
    if (signal?.aborted) throw error;
    fail("CONNECTION_FAILED", (error as Error).message);
  } finally {
    clear();
  }
}
