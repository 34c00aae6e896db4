import type { ClickHouseClient, CommandParams } from "@clickhouse/client";
import type { Engine, PoolDriver } from "../../contract/driver.js";
import { GRACE_MS, timeouts } from "../../sessions/deadlines.js";
import { ownPool } from "../../sessions/own-pool.js";
import { httpConnection } from "./connection.js";

/** As many as the client opens sockets by default. */
export const POOL_SIZE = 10;

/** How much later than its caller the server gives up on a write. */
const MARGIN_MS = 250;

/** A client may have no socket free for the request to cancel, so the server is told a write's timeout too. */
const withTimeLimits = (engine: Engine): Engine => ({
  ...engine,
  run(connection, request) {
    const timeout = request.signal && timeouts.get(request.signal);
    return engine.run(connection, timeout ? { ...request, timeLimit: timeout + MARGIN_MS } : request);
  },
});

export function httpDriver(engine: Engine, client: ClickHouseClient, size = POOL_SIZE): PoolDriver {
  const kills = new Map<string, Promise<unknown>>();

  const command = (params: CommandParams): Promise<unknown> =>
    client.command({ ...params, session_id: "", abort_signal: AbortSignal.timeout(2 * GRACE_MS) });

  /** KILL needs a right on system.processes. A user without it may still replace a statement of their own. */
  async function stop(id: string): Promise<unknown> {
    try {
      return await command({ query: "KILL QUERY WHERE query_id = {id:String} ASYNC", query_params: { id } });
    } catch (error) {
      if (!(error as { type?: string }).type) throw error;
      return command({ query: "SELECT 1", query_id: id, clickhouse_settings: { replace_running_query: 1 } });
    }
  }

  function kill(id: string): void {
    if (kills.has(id)) return;
    const settled = Promise.allSettled([stop(id)]).then(() => kills.delete(id));
    kills.set(id, settled);
  }

  async function end(): Promise<void> {
    await Promise.all(kills.values());
    await client.close();
  }

  const pool = ownPool(size, async () => httpConnection(client, kill), end);
  // With no transactions, no caller that waits holds a connection too, so the wait needs no limit.
  return { engine: withTimeLimits(engine), pool: { ...pool, queueTimeout: 0 }, close: pool.close };
}
