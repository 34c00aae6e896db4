import type { PoolDriver } from "../../contract/driver.js";
import { readOnlySpark, spark } from "../../engines/spark/engine.js";
import { ownPool } from "../../sessions/own-pool.js";
import type { ConnectOptions } from "../options.js";
import { verified } from "../verify.js";
import { openConnection } from "./connection.js";
import { loadPackages } from "./packages.js";
import { Sessions } from "./session.js";
import { parseUrl } from "./url.js";

const POOL_SIZE = 10;
/** `SELECT 1` would wait for an executor, which a busy cluster may not have for minutes. */
const PROBE = "VALUES (1)";

export async function openSpark(url: string, options: ConnectOptions): Promise<PoolDriver> {
  const address = parseUrl(url);
  const sessions = new Sessions(await loadPackages(), address);
  const pool = ownPool(
    options.poolSize ?? POOL_SIZE,
    async () => openConnection(sessions),
    () => sessions.end(),
  );
  const driver: PoolDriver = {
    engine: options.readOnly ? readOnlySpark : spark,
    // With no transactions, no caller that waits holds a connection too, so the wait needs no limit.
    pool: { ...pool, queueTimeout: 0 },
    close() {
      sessions.isEnding = true;
      return pool.close();
    },
  };
  return verified(driver, options.timeout, PROBE);
}
