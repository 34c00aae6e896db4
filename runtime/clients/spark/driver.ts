import type { Engine, PoolDriver } from "../../contract/driver.js";
import type { RawRow, Request } from "../../contract/request.js";
import { type ClosableConnection, ownPool } from "../../sessions/own-pool.js";
import { openChannel } from "./channel.js";
import { execute } from "./execution.js";
import type { Caller } from "./messages.js";
import type { Packages } from "./packages.js";
import { planOf } from "./plan.js";
import { startSession } from "./session.js";
import type { Address } from "./url.js";

export function sparkDriver(engine: Engine, packages: Packages, address: Address, size = 10): PoolDriver {
  const channel = openChannel(packages, address);
  let session: Caller | undefined;

  async function* send(sql: string, params: unknown[], request: Request): AsyncGenerator<RawRow[], void> {
    session ??= await startSession(packages, channel, address, request.signal);
    const operation = { ...session, operation: crypto.randomUUID() };
    try {
      yield* execute(packages, channel, operation, planOf(sql, params, request), request.signal);
    } finally {
      channel.call("ReleaseExecute", { ...operation, all: {} }).catch(() => {});
    }
  }

  const connection: ClosableConnection = {
    async run(sql, params, request) {
      const batches: RawRow[][] = [];
      for await (const batch of send(sql, params, request)) batches.push(batch);
      return { rows: batches.flat() };
    },
    stream(sql, params, request) {
      const batches = send(sql, params, request);
      return { next: async () => (await batches.next()).value ?? [], close: () => batches.return() };
    },
    close: async () => {},
  };

  async function end(): Promise<void> {
    if (session) await Promise.allSettled([channel.call("ReleaseSession", session, AbortSignal.timeout(2000))]);
    channel.close();
  }

  const pool = ownPool(size, async () => connection, end);
  return { engine, pool: { ...pool, queueTimeout: 0 }, close: pool.close };
}
