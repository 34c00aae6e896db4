import type { Connection, Engine } from "../contract/driver.js";
import { fail } from "../contract/errors.js";
import type { Cursor, Request } from "../contract/request.js";
import { withBatches } from "./batches.js";
import { unlessAborted } from "./deadlines.js";
import { withRetry } from "./retry.js";
import type { Runner, Session } from "./session.js";
import { supervise } from "./supervise.js";

/** Reads the first rows at once, as only until then is a retry safe. `end` follows the cursor's own close. */
export async function openAhead(runner: Runner, request: Request, end?: () => Promise<void>): Promise<Cursor> {
  let cursor: Cursor | undefined;
  async function close(): Promise<void> {
    try {
      await cursor?.close();
    } finally {
      await end?.();
    }
  }
  try {
    cursor = await runner.open(request);
    const { next } = cursor;
    const ahead = [await next()];
    return { next: () => ahead.pop() ?? next(), close };
  } catch (error) {
    await Promise.allSettled([close()]);
    throw error;
  }
}

/** The session of a client that sends each statement by itself. */
export function statelessSession(engine: Engine, connection: Connection): Session {
  const supervised = supervise(withBatches(engine), connection, { isStateless: true });
  const refuse = (what: string): never =>
    fail("UNSUPPORTED", `This client sends each statement by itself. ${what} needs a connection or a pool.`);
  return {
    isStateless: true,
    takesBatches: !!connection.batch,
    pin: async () => refuse("A temporary table"),
    run(request) {
      const result = withRetry(request.signal, () => supervised.run(request));
      // Only a write has to wait for the server's word on whether it was cancelled.
      return request.writes ? result : unlessAborted(result, request.signal);
    },
    async open(request) {
      if (!connection.stream) refuse("A stream");
      return withRetry(request.signal, () => openAhead(supervised, request));
    },
    reserve: async () => refuse("A transaction, which copyTo and a write of many rows use too,"),
  };
}
