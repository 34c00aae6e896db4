import { TidychainError } from "../contract/errors.js";
import type { Awaitable, Connection, Request, Session } from "../contract/driver.js";

export type Guard = <T>(step: () => Awaitable<T>) => Promise<T>;

/** Passes every step, those of cursors too, through `guard`. */
export const guarded = (connection: Connection, guard: Guard): Connection => ({
  query: (request) => guard(() => connection.query(request)),
  async open(request) {
    const cursor = await guard(() => connection.open(request));
    return { next: () => guard(cursor.next), close: () => guard(cursor.close) };
  },
});

/**
 * Lets callers take turns on one connection, so that nothing from outside a transaction becomes part of it.
 * A transaction that awaits such outside work would wait for ever. So a caller gives up once it has waited for
 * `busyTimeout` milliseconds in which the transaction ran nothing.
 */
export function share(connection: Connection, busyTimeout = 5000, synchronous = false): Session {
  const waiting = new Set<(error?: unknown) => void>();
  let taken = false;
  let steps = 0;
  let running = 0;

  const take = ({ signal }: Request): Promise<void> =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      if (!taken) return resolve(void (taken = true));
      let seen = steps;
      const abort = (): void => wake(signal?.reason);
      const timer = setInterval(() => {
        if (running || seen !== steps) seen = steps;
        else wake(new TidychainError("BUSY", "An idle transaction holds the connection. Inside one, use its `tx`."));
      }, busyTimeout);
      const wake = (error?: unknown): void => {
        waiting.delete(wake);
        clearInterval(timer);
        signal?.removeEventListener("abort", abort);
        if (error) reject(error);
        else resolve();
      };
      waiting.add(wake);
      signal?.addEventListener("abort", abort);
    });

  const release = (): void => {
    const [next] = waiting;
    taken = !!next;
    next?.();
  };

  const watched = guarded(connection, async (step) => {
    running++;
    try {
      return await step();
    } finally {
      running--;
      steps++;
    }
  });

  const inTurn = <T>(request: Request, step: (request: Request) => Awaitable<T>): Promise<T> =>
    take(request).then(() => (step(request) as Promise<T>).finally(release));

  return {
    query: (request) => (synchronous && !taken ? connection.query(request) : inTurn(request, watched.query)),
    open: (request) => inTurn(request, watched.open),
    async reserve(opening) {
      await take(opening);
      try {
        if (opening.text) await watched.query(opening);
      } catch (error) {
        release();
        throw error;
      }
      return { ...watched, release };
    },
  };
}
