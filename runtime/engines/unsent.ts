import { hasCode, TidychainError } from "../contract/errors.js";

/** For an error of something that goes before the caller's own statement, which is then safe to try again. */
export function unsent(error: unknown): unknown {
  if (!hasCode(error, "CONNECTION_LOST")) return error;
  return Object.assign(new TidychainError("CONNECTION_FAILED", error.message), { engineCode: error.engineCode });
}
