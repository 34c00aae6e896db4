import { TidychainError } from "../contract/errors.js";
import type { Awaitable, Request } from "../contract/driver.js";

/** Long enough for a pool to notice that its other connections died too, so that the retry gets a new one. */
export const RETRY_DELAY_MS = 150;

export const hasCode = (error: unknown, code: string): error is TidychainError =>
  error instanceof TidychainError && error.code === code;

/** A write that met a dead connection may have been committed just before. */
export function markUnknown(error: unknown, { writes }: Request): unknown {
  if (!writes || !hasCode(error, "CONNECTION_LOST")) return error;
  const advice = "Whether the write took effect is unknown, so it was not repeated. Check before you run it again.";
  return Object.assign(new TidychainError("OUTCOME_UNKNOWN", `${error.message} ${advice}`), {
    engineCode: error.engineCode,
  });
}

/** Follows a failed attempt with one more, if the connection was at fault and a repeat can do no harm. */
export async function retryOnce<T>(error: unknown, request: Request, attempt: () => Awaitable<T>): Promise<T> {
  const harmless = hasCode(error, "CONNECTION_FAILED") || (hasCode(error, "CONNECTION_LOST") && !request.writes);
  if (!harmless) throw markUnknown(error, request);
  await new Promise((resolve) => setTimeout(resolve, RETRY_DELAY_MS));
  request.signal?.throwIfAborted();
  try {
    return await attempt();
  } catch (again) {
    throw markUnknown(again, request);
  }
}

export const withRetry = <T>(request: Request, attempt: () => Promise<T>): Promise<T> =>
  attempt().catch((error: unknown) => retryOnce(error, request, attempt));
