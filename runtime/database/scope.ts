import { type Awaitable, type Driver, type Isolation, type Outcome, type Request } from "../drivers/driver.js";
import type { Session } from "../drivers/driver.js";
import { fail, TidychainError } from "../errors.js";
import type { CallOptions, DatabaseOptions } from "./options.js";
import { transact } from "./transaction.js";

/** Where statements run: on the database or inside one of its transactions, and under which signal. */
export class Scope {
  constructor(
    readonly driver: Driver,
    readonly options: DatabaseOptions,
    readonly session: Session = driver.session,
    readonly signal?: AbortSignal,
    /** Statements for the end of the outermost transaction. Absent outside of one. */
    readonly beforeCommit?: Set<string>,
  ) {}

  /** Runs one statement, and reports it. */
  async run(request: Request): Promise<Outcome> {
    return this.observe(request, () => this.session.query({ ...request, signal: this.signal }));
  }

  async observe<T>(request: Request, step: () => Awaitable<T>): Promise<T> {
    const start = performance.now();
    let failure;
    try {
      this.signal?.throwIfAborted();
      return await step();
    } catch (error) {
      throw (failure = locate(error, request));
    } finally {
      this.report(request, start, failure);
    }
  }

  async report({ text, chain }: Request, start: number, error: unknown): Promise<void> {
    try {
      const event = { sql: text, at: chain?.at, duration: performance.now() - start };
      await this.options.onQuery?.(error ? { ...event, error } : event);
    } catch {
      // A faulty logger must not make a committed write look as if it had failed.
    }
  }

  transaction<T>(work: (scope: Scope) => Awaitable<T>, isolation?: Isolation): Promise<T> {
    return transact(this, work, isolation);
  }

  /** This scope under a call's signal and timeout too, and the function to call when the call is over. */
  limited({ signal, timeout = this.options.timeout }: CallOptions = {}): [scope: Scope, done: () => void] {
    if (!signal && !timeout) return [this, () => {}];
    if (!(timeout === undefined || timeout >= 0)) fail("BAD_OPTION", "timeout must be in milliseconds, 0 or more.");
    const controller = new AbortController();
    const stop = (code: string, message: string, options?: ErrorOptions): void =>
      controller.abort(new TidychainError(code, message, options));
    const outer = this.signal;
    const follow = (): void => {
      if (signal?.aborted) stop("ABORTED", "The call was aborted.", { cause: signal.reason });
      if (outer?.aborted) controller.abort(outer.reason);
    };
    follow();
    for (const source of [signal, outer]) source?.addEventListener("abort", follow);
    // A longer delay would overflow, and fire at once.
    const timer =
      timeout && timeout < 2 ** 31 ? setTimeout(stop, timeout, "TIMEOUT", `Timed out after ${timeout} ms.`) : 0;
    return [
      new Scope(this.driver, this.options, this.session, controller.signal, this.beforeCommit),
      () => {
        clearTimeout(timer);
        for (const source of [signal, outer]) source?.removeEventListener("abort", follow);
      },
    ];
  }
}

/** Adds the SQL and the chain's position. It makes a copy, as several statements can fail with one error. */
export function locate(error: unknown, { text, chain }: Request): unknown {
  if (!(error instanceof TidychainError) || error.sql) return error;
  const message = `${error.message}\n${chain ? `Chain: ${chain.at}\n` : ""}SQL: ${text}`;
  const located = new TidychainError(error.code, message, "cause" in error ? { cause: error.cause } : {});
  return Object.assign(located, error, { sql: text, at: chain?.at });
}
