import { TidychainError } from "../contract/errors.js";
import { type Cursor, type Outcome, plain, type Request, type Reserved, type Session } from "../contract/driver.js";
import { pinning } from "./pinning.js";
import { hasCode, markUnknown, withRetry } from "./retry.js";
import { guarded } from "./turns.js";
import { unlessAborted } from "./deadlines.js";

/** A client library's own pool, which replaces the connections that die. */
export interface Pool {
  /** The most connections that it opens. */
  readonly size: number;
  /** Runs on any connection. The request never has a signal. */
  query(request: Request): Promise<Outcome>;
  /** Releasing a connection that is still in a transaction must close it. */
  reserve(signal?: AbortSignal): Promise<Reserved>;
}

/** Adds recovery, streams and temporary tables to a pool. Call `unpin` before closing it. */
export function pool(connections: Pool, busyTimeout?: number): Session & { unpin(): void } {
  async function reserve(opening: Request): Promise<Reserved> {
    const connection = await connections.reserve(opening.signal);
    try {
      if (opening.text) await unlessAborted(Promise.resolve(connection.query(opening)), opening.signal);
    } catch (error) {
      connection.release();
      throw error;
    }
    return reportingLoss(connection);
  }

  // Cancelling must not hit another caller's statement, so one that can be cancelled gets a connection to itself.
  async function queryAlone(request: Request): Promise<Outcome> {
    const connection = await connections.reserve(request.signal);
    const outcome = (async () => connection.query(request))().finally(connection.release);
    // Only a write has to wait for the server's word on whether it was cancelled.
    return request.writes ? outcome : unlessAborted(outcome, request.signal);
  }

  const session: Session = {
    query: (request) => withRetry(request, () => (request.signal ? queryAlone(request) : connections.query(request))),
    reserve: (opening) => withRetry(opening, () => reserve(opening)),
    open: (request) =>
      withRetry(request, async () => openAlone(await reserve({ ...plain("BEGIN"), signal: request.signal }), request)),
  };
  return pinning(session, connections.size, busyTimeout);
}

function asLost(error: unknown): unknown {
  if (!hasCode(error, "CONNECTION_FAILED")) return error;
  const lost = new TidychainError("CONNECTION_LOST", "The connection was lost before this statement was sent.");
  return Object.assign(lost, { engineCode: error.engineCode });
}

/** On a reserved connection, says what a fault means for the transaction or the temporary tables that it held. */
function reportingLoss(connection: Reserved): Reserved {
  const { query, open } = guarded(connection, async (step) => {
    try {
      return await step();
    } catch (error) {
      throw asLost(error);
    }
  });
  // Before COMMIT, a lost connection rolls everything back. Only a COMMIT that was sent can leave a doubt.
  async function commit(request: Request): Promise<Outcome> {
    try {
      return await connection.query(request);
    } catch (error) {
      throw asLost(markUnknown(error, { ...request, writes: true }));
    }
  }
  return {
    query: (request) => (request.text === "COMMIT" ? commit : query)(request),
    open,
    release: connection.release,
  };
}

/** Opens a cursor that owns its connection. It reads the first rows at once, as only until then is a retry safe. */
async function openAlone(connection: Reserved, request: Request): Promise<Cursor> {
  let cursor: Cursor | undefined;
  const close = async (): Promise<void> => {
    try {
      await cursor?.close();
    } finally {
      await Promise.allSettled([connection.query(plain("ROLLBACK"))]);
      connection.release();
    }
  };
  try {
    const opened = (cursor = await connection.open(request));
    const ahead = [await opened.next()];
    return { next: () => ahead.pop() ?? opened.next(), close };
  } catch (error) {
    await Promise.allSettled([close()]);
    throw error;
  }
}
