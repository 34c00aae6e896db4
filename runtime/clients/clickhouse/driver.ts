import type { ClickHouseClient } from "@clickhouse/client";
import type { Engine, PoolDriver } from "../../contract/driver.js";
import { GRACE_MS } from "../../sessions/deadlines.js";
import { ownPool } from "../../sessions/own-pool.js";
import { httpConnection } from "./connection.js";

/** As many as the client opens sockets by default. */
export const POOL_SIZE = 10;

export function httpDriver(engine: Engine, client: ClickHouseClient, size = POOL_SIZE): PoolDriver {
  const kills = new Map<string, Promise<unknown>>();

  function kill(id: string): void {
    if (kills.has(id)) return;
    const sent = client.command({
      query: "KILL QUERY WHERE query_id = {id:String} ASYNC",
      query_params: { id },
      session_id: "",
      abort_signal: AbortSignal.timeout(GRACE_MS),
    });
    // A user may lack the right, and the caller has its answer either way.
    const settled = Promise.allSettled([sent]).then(() => kills.delete(id));
    kills.set(id, settled);
  }

  async function end(): Promise<void> {
    await Promise.all(kills.values());
    await client.close();
  }

  const pool = ownPool(size, async () => httpConnection(client, kill), end);
  // With no transactions, no caller that waits holds a connection too, so the wait needs no limit.
  return { engine, pool: { ...pool, queueTimeout: 0 }, close: pool.close };
}
