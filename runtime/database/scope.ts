import { setMaxListeners } from "node:events";
import type { Driver, Outcome, Session } from "../contract/driver.js";
import type { Awaitable, Request } from "../contract/request.js";
import { fail, TidychainError } from "../contract/errors.js";
import type { CallOptions, DatabaseOptions } from "./options.js";

/** Where statements run: on the database or inside one of its transactions, and under which signal. */
export interface Scope extends Pick<DatabaseOptions, "onQuery" | "timeout" | "busyTimeout"> {
  readonly driver: Driver;
  readonly session: Session;
  readonly signal?: AbortSignal;
  /** Shared by a transaction and those nested in it. Absent outside of one. */
  readonly tx?: TransactionState;
}

export interface TransactionState {
  /** The error that spoilt the innermost open level. */
  cause?: unknown;
  /** The statements that end the outermost level. */
  readonly commit: string[];
}

/** Runs one statement, and reports it. */
export const run = (scope: Scope, request: Request): Promise<Outcome> => observe(scope, request, scope.session.query);

export async function observe<T>(scope: Scope, request: Request, step: (request: Request) => Awaitable<T>): Promise<T> {
  const report = startReport(scope, request);
  const { signal } = scope;
  let failure;
  try {
    signal?.throwIfAborted();
    return await step({ ...request, signal });
  } catch (error) {
    throw (failure = locate(error, request));
  } finally {
    report(failure);
  }
}

export function startReport({ onQuery }: Scope, { text, chain }: Request): (error: unknown) => Promise<void> {
  const start = performance.now();
  return async (error) => {
    try {
      await onQuery?.({ sql: text, at: chain?.at, duration: performance.now() - start, error });
    } catch {
      // A faulty logger must not make a committed write look as if it had failed.
    }
  };
}

/** The scope under a call's signal and timeout too, and the function to call when the call is over. */
export function limit(scope: Scope, { signal, timeout = scope.timeout }: CallOptions = {}): [Scope, () => void] {
  if (!signal && !timeout) return [scope, () => {}];
  if (timeout && !(timeout > 0)) fail("BAD_OPTION", "timeout must be a number of ms.");
  const controller = new AbortController();
  // Each statement of a transaction listens, and Node warns of a leak past ten.
  setMaxListeners(0, controller.signal);
  const outer = scope.signal;
  const follow = (): void => {
    if (outer?.aborted) controller.abort(outer.reason);
    if (signal?.aborted) controller.abort(new TidychainError("ABORTED", "Aborted.", { cause: signal.reason }));
  };
  follow();
  for (const source of [signal, outer]) source?.addEventListener("abort", follow);
  const expire = (): void => controller.abort(new TidychainError("TIMEOUT", `Timed out after ${timeout} ms.`));
  // A longer delay would overflow, and fire at once.
  const timer = timeout && timeout < 2 ** 31 ? setTimeout(expire, timeout) : 0;
  return [
    { ...scope, signal: controller.signal },
    () => {
      clearTimeout(timer);
      for (const source of [signal, outer]) source?.removeEventListener("abort", follow);
    },
  ];
}

export async function within<T>(
  scope: Scope,
  options: CallOptions | undefined,
  work: (scope: Scope) => Awaitable<T>,
): Promise<T> {
  const [limited, done] = limit(scope, options);
  try {
    return await work(limited);
  } finally {
    done();
  }
}

/** Adds the SQL and the chain's position. It makes a copy, as several statements can fail with one error. */
export function locate(error: unknown, { text, chain }: Request): unknown {
  if (!(error instanceof TidychainError) || error.sql) return error;
  return Object.assign(
    new TidychainError(
      error.code,
      `${error.message}\n${chain ? `Chain: ${chain.at}\n` : ""}SQL: ${text}`,
      error as ErrorOptions,
    ),
    error,
    { sql: text, at: chain?.at },
  );
}
