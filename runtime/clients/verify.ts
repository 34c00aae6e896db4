import type { PoolDriver } from "../contract/driver.js";
import { plain } from "../contract/request.js";
import { deadline } from "../sessions/deadlines.js";
import { poolSession } from "../sessions/pool.js";

/** For a `connect` with no timeout of its own. */
const CONNECT_TIMEOUT_MS = 30_000;

/** Runs one statement, so that a wrong URL shows now and not at the first query. It closes a driver that fails. */
export async function verified(
  driver: PoolDriver,
  timeout = CONNECT_TIMEOUT_MS,
  sql = "SELECT 1",
): Promise<PoolDriver> {
  const { signal, clear } = deadline(timeout);
  try {
    await poolSession(driver).run({ ...plain(sql), signal });
    return driver;
  } catch (error) {
    // Nobody needs to wait for a server that may not answer.
    void driver.close?.();
    throw error;
  } finally {
    clear();
  }
}
