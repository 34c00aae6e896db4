import type { Awaitable, Request, Result } from "../contract/request.js";
import { deadline } from "../sessions/deadlines.js";
import type { Backend } from "./backend.js";
import type { CallOptions, DatabaseOptions } from "./options.js";
import { locate, startReport, traced } from "./reports.js";

/** Where statements run: on the database or inside one of its transactions, and under which signal. */
export interface Scope extends Backend, DatabaseOptions {
  readonly signal?: AbortSignal;
  /** Shared by a transaction and those nested in it. Absent outside of one. */
  readonly tx?: TransactionState;
}

export interface TransactionState {
  /** The error that spoilt the innermost open level. */
  cause?: unknown;
  /** What runs just before the outermost level commits. */
  readonly beforeCommit: Request[];
}

/** Runs one statement, and reports it. */
export const run = (scope: Scope, request: Request): Promise<Result> => observe(scope, request, scope.session.run);

/** Gives `step` the request under the scope's signal, and tells the hooks. */
export function observe<T>(scope: Scope, request: Request, step: (request: Request) => Awaitable<T>): Promise<T> {
  return traced(scope, request, async () => {
    const report = startReport(scope, request);
    try {
      const result = await step({ ...request, signal: scope.signal });
      report();
      return result;
    } catch (error) {
      const failure = locate(error, request);
      report(failure);
      throw failure;
    }
  });
}

/** Runs `work` under a call's signal and timeout too. */
export async function within<T>(
  scope: Scope,
  { signal, timeout = scope.timeout }: CallOptions = {},
  work: (scope: Scope) => Awaitable<T>,
): Promise<T> {
  const limit = deadline(timeout, signal, scope.signal);
  try {
    return await work({ ...scope, signal: limit.signal });
  } finally {
    limit.clear();
  }
}
