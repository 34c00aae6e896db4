// A pool for clients that have none, or one that hands out connections that have died.
import type { Connection } from "../contract/driver.js";
import type { TidychainError } from "../contract/errors.js";
import { type ClosablePool, closablePool, type Interruptible } from "./closing.js";
import { GRACE_MS, onAbort, unlessAborted } from "./deadlines.js";

export interface ClosableConnection extends Connection {
  /** Never fails. What still runs on the connection fails with `reason`. */
  close(reason?: TidychainError): Promise<unknown>;
}

/** `end` follows the closing of the last connection. */
export function ownPool(
  size: number,
  open: () => Promise<ClosableConnection>,
  end?: () => Promise<unknown>,
): ClosablePool {
  const idle: ClosableConnection[] = [];
  const waiting = new Set<() => void>();
  const closing = new Set<Promise<unknown>>();
  let taken = 0;

  function takePlace(signal?: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      if (taken < size) {
        taken++;
        return resolve();
      }
      const wake = (): void => {
        waiting.delete(wake);
        stopListening();
        resolve();
      };
      waiting.add(wake);
      const stopListening = onAbort(signal, () => {
        waiting.delete(wake);
        reject(signal?.reason);
      });
    });
  }

  function passPlaceOn(): void {
    const [next] = waiting;
    if (next) next();
    else taken--;
  }

  /** Closes them one after another. ODBC would block all its other calls while it closed one that does not answer. */
  function discard(connections: readonly ClosableConnection[], reason?: TidychainError): void {
    async function closeEach(): Promise<void> {
      for (const connection of connections) await connection.close(reason);
    }
    const closed: Promise<unknown> = closeEach().then(() => closing.delete(closed));
    closing.add(closed);
  }

  async function openOne(signal?: AbortSignal): Promise<ClosableConnection> {
    const opening = open();
    try {
      return await unlessAborted(opening, signal);
    } catch (error) {
      opening.then(
        (late) => discard([late]),
        () => {},
      );
      passPlaceOn();
      throw error;
    }
  }

  async function acquire(signal?: AbortSignal): Promise<Interruptible> {
    await takePlace(signal);
    const connection = idle.pop() ?? (await openOne(signal));
    return {
      ...connection,
      release() {
        idle.push(connection);
        passPlaceOn();
      },
      destroy(reason) {
        // What ended one connection has probably ended the idle ones, which would tell only when they are used.
        discard([connection, ...idle.splice(0)], reason);
        passPlaceOn();
      },
    };
  }

  return closablePool(size, acquire, async () => {
    discard(idle.splice(0));
    await Promise.allSettled([unlessAborted(Promise.all(closing), AbortSignal.timeout(GRACE_MS))]);
    await end?.();
  });
}
