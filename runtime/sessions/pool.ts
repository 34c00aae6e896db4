// The session of a driver that has a pool: a connection for each statement, stream and transaction, and recovery.
import type { Connection, PoolDriver, PooledConnection } from "../contract/driver.js";
import { TidychainError } from "../contract/errors.js";
import { type Cursor, plain, type Request, type Result } from "../contract/request.js";
import { deadline, onAbort, unlessAborted } from "./deadlines.js";
import { IdleStreams } from "./idle-streams.js";
import { pinning } from "./pinning.js";
import { retryOnce, withRetry } from "./retry.js";
import type { Reserved, Runner, Session } from "./session.js";
import { openAhead } from "./stateless.js";
import { begin, ROLLBACK } from "./steps.js";
import { supervise } from "./supervise.js";

/** With no limit, transactions that each need a second connection would hang. */
const QUEUE_TIMEOUT_MS = 30_000;
/** How long a connection may take over `SELECT 1`, after another has gone silent. */
const PROBE_MS = 500;
const MAX_PROBES = 32;

export function poolSession({ engine, pool }: PoolDriver, busyTimeout?: number): Session {
  const { queueTimeout = QUEUE_TIMEOUT_MS } = pool;
  const streams = new IdleStreams();
  const shortcuts = new WeakMap<Connection, Runner>();
  let isSweeping = false;

  /** Gives up when `signal` aborts, or the wait is too long. */
  function waitForConnection(signal?: AbortSignal): Promise<PooledConnection> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      let isWanted = true;
      const giveUp = (error: unknown): void => {
        stopWaiting();
        reject(error);
      };
      const expire = (): void => {
        giveUp(
          new TidychainError("BUSY", "Every connection of the pool is in use. Inside a transaction, use its `tx`."),
        );
      };
      const timer = queueTimeout ? setTimeout(expire, queueTimeout) : undefined;
      const stopListening = onAbort(signal, () => giveUp(signal?.reason));
      const stopReclaiming = streams.whileWaiting();
      function stopWaiting(): void {
        isWanted = false;
        clearTimeout(timer);
        stopListening();
        stopReclaiming();
      }
      pool.acquire(signal).then(
        (connection) => {
          if (!isWanted) return connection.release();
          stopWaiting();
          resolve(connection);
        },
        (error: unknown) => giveUp(engine.translate(error, plain(""))),
      );
    });
  }

  async function acquire(signal?: AbortSignal): Promise<Reserved> {
    const connection = await waitForConnection(signal);
    const supervised = supervise(engine, connection, { onSilence: () => void sweep() });
    return {
      run: supervised.run,
      open: supervised.open,
      isLost: supervised.isLost,
      release() {
        if (supervised.isReusable()) connection.release();
        else supervised.hangUp();
      },
    };
  }

  /** What silenced one connection has often silenced the idle ones, and each would cost a caller its whole timeout. */
  async function sweep(): Promise<void> {
    if (isSweeping) return;
    isSweeping = true;
    async function probe(): Promise<void> {
      const { signal, clear } = deadline(PROBE_MS);
      await runAlone({ ...plain("SELECT 1"), signal }).finally(clear);
    }
    await Promise.allSettled(Array.from({ length: Math.min(pool.size, MAX_PROBES) }, probe));
    isSweeping = false;
  }

  async function runAlone(request: Request): Promise<Result> {
    const connection = await acquire(request.signal);
    try {
      return await connection.run(request);
    } finally {
      connection.release();
    }
  }

  function shortcut(): Runner | undefined {
    // A statement that waits inside the client could not take the connection of an idle stream.
    const connection = streams.count ? undefined : pool.shortcut?.();
    if (connection && !shortcuts.has(connection)) {
      shortcuts.set(connection, supervise(engine, connection, { isStateless: true }));
    }
    return connection && shortcuts.get(connection);
  }

  async function attempt(request: Request): Promise<Result> {
    // Cancelling must not hit another caller's statement, so one that can be cancelled gets a connection to itself.
    const result = (request.signal ? undefined : shortcut())?.run(request) ?? runAlone(request);
    // Only a write has to wait for the server's word on whether it was cancelled.
    return request.signal && !request.writes ? unlessAborted(Promise.resolve(result), request.signal) : await result;
  }

  async function reserve(signal?: AbortSignal, opening?: Request): Promise<Reserved> {
    const connection = await acquire(signal);
    try {
      if (opening) await connection.run({ ...opening, signal });
      return connection;
    } catch (error) {
      connection.release();
      throw error;
    }
  }

  /** Opens a cursor that owns its connection. */
  async function openAlone(request: Request): Promise<Cursor> {
    const { signal } = request;
    const opening = engine.streamsInTransaction ? begin(engine) : undefined;
    const connection = await reserve(signal, opening);
    const cursor = await openAhead(connection, request, async () => {
      try {
        if (opening) await connection.run({ ...ROLLBACK, signal });
      } finally {
        connection.release();
      }
    });
    return streams.watch(cursor, request);
  }

  const session: Session = {
    run: (request) => attempt(request).catch((error) => retryOnce(error, request.signal, () => attempt(request))),
    open: (request) => withRetry(request.signal, () => openAlone(request)),
    reserve: (signal, opening) => withRetry(signal, () => reserve(signal, opening)),
  };
  return pinning(session, pool.size, busyTimeout);
}
