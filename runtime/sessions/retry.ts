import { hasCode } from "../contract/errors.js";
import type { Awaitable } from "../contract/request.js";
import { sleep } from "./deadlines.js";

/** Long enough for a pool to notice that its other connections died too, so that the retry gets a new one. */
export const RETRY_DELAY_MS = 150;

export const isConnectionFault = (error: unknown): boolean =>
  hasCode(error, "CONNECTION_FAILED") || hasCode(error, "CONNECTION_LOST");

/** Follows a failed attempt with one more, if the connection was at fault. A write in doubt has another code. */
export async function retryOnce<T>(
  error: unknown,
  signal: AbortSignal | undefined,
  attempt: () => Awaitable<T>,
): Promise<T> {
  if (!isConnectionFault(error)) throw error;
  await sleep(RETRY_DELAY_MS);
  signal?.throwIfAborted();
  return attempt();
}

export async function withRetry<T>(signal: AbortSignal | undefined, attempt: () => Awaitable<T>): Promise<T> {
  try {
    return await attempt();
  } catch (error) {
    return retryOnce(error, signal, attempt);
  }
}
