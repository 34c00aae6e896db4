// Every deadline is a signal. When one aborts, the client cancels its statement and gets a grace period to answer.
// After that nobody waits for it, and `supervise.ts` hangs up.
import { fail, TidychainError } from "../contract/errors.js";

/** A call waits for this at most twice past its timeout: for a statement, and then for the rollback. */
export const GRACE_MS = 2000;

export interface Deadline {
  readonly signal: AbortSignal | undefined;
  /** Call this when the work is over. */
  clear(): void;
}

const followers = new WeakMap<AbortSignal, Set<() => void>>();

/**
 * Calls `listener` when `signal` aborts, or now if it has, and gives the function that stops listening.
 * All share one event listener, as Node warns of a leak past ten, and a transaction may start many statements at once.
 */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (signal?.aborted) listener();
  if (!signal || signal.aborted) return () => {};
  const listeners = followers.get(signal) ?? new Set();
  followers.set(signal, listeners.add(listener));
  signal.addEventListener("abort", tellFollowers);
  return () => {
    listeners.delete(listener);
    if (!listeners.size) signal.removeEventListener("abort", tellFollowers);
  };
}

function tellFollowers(event: Event): void {
  for (const listener of followers.get(event.target as AbortSignal) ?? []) listener();
}

/** The `timeout` that each signal was made for. A server may be able to keep it by itself. */
export const timeouts = new WeakMap<AbortSignal, number | undefined>();

/** Aborts with TIMEOUT after `timeout` milliseconds, with ABORTED when the caller's `signal` does, or with `outer`. */
export function deadline(timeout?: number, signal?: AbortSignal, outer?: AbortSignal): Deadline {
  if (!timeout && !signal) return { signal: outer, clear() {} };
  if (timeout && !(timeout > 0)) fail("BAD_OPTION", "timeout must be a number of ms.");
  const controller = new AbortController();
  timeouts.set(controller.signal, timeout);
  const leaveOuter = onAbort(outer, () => controller.abort(outer?.reason));
  const leaveCaller = onAbort(signal, () => {
    controller.abort(new TidychainError("ABORTED", "Aborted.", { cause: signal?.reason }));
  });
  const expire = (): void => controller.abort(new TidychainError("TIMEOUT", `Timed out after ${timeout} ms.`));
  // A longer delay would overflow, and fire at once.
  const timer = timeout && timeout < 2 ** 31 ? setTimeout(expire, timeout) : undefined;
  return {
    signal: controller.signal,
    clear() {
      clearTimeout(timer);
      leaveOuter();
      leaveCaller();
    },
  };
}

/** Stops waiting for `promise` once `signal` aborts. What it settles with after that is dropped. */
export function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const stopListening = onAbort(signal, () => reject(signal.reason));
    promise.then(resolve, reject).finally(stopListening);
  });
}

/** Waits for `promise` until the grace period after an abort is over, and then throws what `giveUp` returns. */
export function withGrace<T>(promise: Promise<T>, signal: AbortSignal | undefined, giveUp: () => unknown): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const stopListening = onAbort(signal, () => {
      timer = setTimeout(() => reject(giveUp()), GRACE_MS);
    });
    promise.then(resolve, reject).finally(() => {
      stopListening();
      clearTimeout(timer);
    });
  });
}

export const sleep = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));
