// How a pool is closed: running calls get a while to finish, and later ones are refused.
import type { Pool, PooledConnection } from "../contract/driver.js";
import { fail, TidychainError } from "../contract/errors.js";

const CLOSE_TIMEOUT_MS = 5000;
const CLOSED = "The database was closed.";

export interface Interruptible extends PooledConnection {
  /** What still runs on the connection fails with `reason`. */
  destroy(reason?: TidychainError): void;
}

export interface ClosablePool extends Pool {
  close(): Promise<void>;
}

/** Makes a pool of `acquire`. `end` is called once, when no connection is in use any more. */
export function closablePool(
  size: number,
  acquire: (signal?: AbortSignal) => Promise<Interruptible>,
  end: () => Promise<unknown>,
): ClosablePool {
  const taken = new Set<Interruptible>();
  /** The callers that have a connection, or wait for one. */
  let users = 0;
  let onIdle = (): void => {};
  let closing: Promise<void> | undefined;
  let hasEnded = false;

  function leave(): void {
    users--;
    if (!users) onIdle();
  }

  async function take(signal?: AbortSignal): Promise<PooledConnection> {
    const connection = await acquire(signal);
    if (hasEnded) {
      connection.destroy();
      fail("CLOSED", CLOSED);
    }
    taken.add(connection);
    const giveUp = (how: "release" | "destroy") => (): void => {
      if (taken.delete(connection)) connection[how]();
      leave();
    };
    return { ...connection, release: giveUp("release"), destroy: giveUp("destroy") };
  }

  async function close(): Promise<void> {
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, CLOSE_TIMEOUT_MS);
      onIdle = () => {
        clearTimeout(timer);
        resolve();
      };
      if (!users) onIdle();
    });
    hasEnded = true;
    for (const connection of taken) connection.destroy(new TidychainError("CLOSED", CLOSED));
    taken.clear();
    await end();
  }

  return {
    size,
    async acquire(signal) {
      if (closing) fail("CLOSED", CLOSED);
      users++;
      try {
        return await take(signal);
      } catch (error) {
        leave();
        throw error;
      }
    },
    close: () => (closing ??= close()),
  };
}
