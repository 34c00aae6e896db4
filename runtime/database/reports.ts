// What the application hears of a statement: through its hooks, and in errors.
import { TidychainError } from "../contract/errors.js";
import type { Request } from "../contract/request.js";
import type { DatabaseOptions } from "./options.js";

const sqlOf = ({ shown, statement }: Request): string => shown ?? statement.text;

/** Gives the function to call when the statement is over. */
export function startReport({ onQuery }: DatabaseOptions, request: Request): (error?: unknown) => void {
  const start = performance.now();
  return async (error) => {
    try {
      await onQuery?.({ sql: sqlOf(request), at: request.chain?.at, duration: performance.now() - start, error });
    } catch {
      // A faulty logger must not make a committed write look as if it had failed.
    }
  };
}

/** Runs `work` within the `trace` hook. It runs exactly once, and its outcome is kept, whatever the hook does. */
export function traced<T>({ trace }: DatabaseOptions, request: Request, work: () => Promise<T>): Promise<T> {
  if (!trace) return work();
  let outcome: Promise<T> | undefined;
  const once = (): Promise<T> => {
    outcome ??= work();
    return outcome;
  };
  const run = (): Promise<void> => {
    const done = once().then(() => {});
    // The hook may drop this promise.
    done.catch(() => {});
    return done;
  };
  const hook = async (): Promise<unknown> => trace({ sql: sqlOf(request), at: request.chain?.at }, run);
  return hook().then(once, once);
}

/** Adds the SQL and the chain's position. It makes a copy, as several statements can fail with one error. */
export function locate(error: unknown, request: Request): unknown {
  if (!(error instanceof TidychainError) || error.sql) return error;
  const sql = sqlOf(request);
  const at = request.chain?.at;
  const message = `${error.message}\n${at ? `Chain: ${at}\n` : ""}SQL: ${sql}`;
  return Object.assign(new TidychainError(error.code, message, error as ErrorOptions), error, { sql, at });
}
