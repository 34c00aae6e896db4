import type { Isolation } from "../contract/request.js";

/** What the hooks hear of each statement. It holds no values. */
export interface StatementEvent {
  readonly sql: string;
  /** `file:line:column` of the chain. Absent for statements of tidychain's own, such as `BEGIN`. */
  readonly at: string | undefined;
}

/** A statement that is over. */
export interface QueryEvent extends StatementEvent {
  /** In milliseconds, with any wait for a connection. For a stream, until it ends. */
  readonly duration: number;
  /** Present if the statement failed. */
  readonly error?: unknown;
}

export interface DatabaseOptions {
  /** Called after each statement. What it throws is ignored. */
  readonly onQuery?: (event: QueryEvent) => unknown;
  /**
   * Called around each statement, which `run` runs. That rejects if the statement fails. What the hook returns or
   * throws is ignored, and if it does not call `run`, the statement runs after it.
   *
   * @example
   * trace: ({ sql }, run) => tracer.startActiveSpan(sql, (span) => run().finally(() => span.end()))
   */
  readonly trace?: (event: StatementEvent, run: () => Promise<void>) => unknown;
  /** The `timeout` of every call that gives none, apart from `transaction`. */
  readonly timeout?: number;
  /** How many milliseconds to wait for a transaction that holds the connection and runs nothing. 5000 by default. */
  readonly busyTimeout?: number;
}

export interface PoolOptions extends DatabaseOptions {
  /** False turns named prepared statements off, for PgBouncer in transaction mode. */
  readonly prepare?: boolean;
}

export interface CallOptions {
  /** Cancels the call, which then throws ABORTED. */
  readonly signal?: AbortSignal;
  /** Cancels the call after so many milliseconds, and it throws TIMEOUT. 0 means never. */
  readonly timeout?: number;
}

export interface TransactionOptions extends CallOptions {
  /** The server's default if absent. SQLite is always serializable, and a nested transaction keeps the outer one's. */
  readonly isolation?: Isolation;
}

/** For `preview` and `glimpse`. */
export interface DisplayOptions extends CallOptions {
  /** The most characters in a line. By default the terminal's width, or else 80. */
  readonly width?: number;
}
