// A statement on its way to the database, and what comes back.
import type { Run } from "./blocks.js";
import type { CompiledChain } from "./query.js";
import type { Scalar, Statement, Value } from "./statement.js";

export type Awaitable<T> = T | Promise<T>;

export type Isolation = "read committed" | "repeatable read" | "serializable";

/** The methods of a connection that start and end transactions. */
export type TransactionStep =
  "begin" | "commit" | "rollback" | "savepoint" | "releaseSavepoint" | "rollbackToSavepoint";

/** One statement to run, and all that is known of it. Parameter `i` is `values[statement.slots[i]]`. */
export interface Request {
  readonly statement: Statement;
  readonly values: readonly (Value | undefined)[];
  /** The chain that it comes from. Statements of tidychain's own, such as `BEGIN`, have none. */
  readonly chain?: CompiledChain;
  /** Running it twice could do harm. */
  readonly writes?: boolean;
  /** Cancel the statement if the engine can, and then throw `signal.reason`. A write that got through must not throw. */
  readonly signal?: AbortSignal;
  /** A transaction is open on the connection. */
  readonly inTransaction?: boolean;
  /**
   * Set where the caller wants the chain's own rows: only the "first", though more may come, or "all", which a client
   * may then give as `decoded`.
   */
  readonly wants?: "first" | "all";
  /** The caller wants the engine's plan, one line in the last cell of each row. Nothing is run. */
  readonly explain?: boolean;
  /** Run the statement once with each of these lists of parameters, and add up the results. */
  readonly each?: ParamLists;
  /** The SQL for logs and errors, where the statement repeats a tuple many times. */
  readonly shown?: string;
  /** Offer these rows to the connection's `load`, and run no statement. */
  readonly load?: LoadTarget;
  /** Send these to the connection's `batch`, in place of the statement. */
  readonly batch?: readonly Request[];
  /** Other callers go on using the connection while this cursor is open. */
  readonly sharesConnection?: boolean;
  /** For a stream: how many rows its reader has taken so far. */
  readonly rowsRead?: () => number;
  /** It creates a temporary table, so what follows on its connection needs the same session. */
  readonly temporary?: boolean;
  /** Spark: it makes the temporary table `name` a view of the lasting `table`, which is quoted and holds its rows. */
  readonly backing?: { readonly name: string; readonly table: string };
  /** It has to run after an abort too. Its signal only bounds the wait for it. */
  readonly cleansUp?: boolean;
  /** From a ClickHouse client to its engine: the milliseconds after which the server should stop a write by itself. */
  readonly timeLimit?: number;
  /** From the ClickHouse engine to its client: the settings to send with the statement. */
  readonly settings?: Readonly<Record<string, string>>;
  /** From the Spark engine to its client: SQL to run when the database is closed. */
  readonly atClose?: string;
  /** The method to call in place of `run`. */
  readonly step?: TransactionStep;
  /** For the step "begin". */
  readonly isolation?: Isolation;
  /** For the steps on a savepoint: its name. */
  readonly savepoint?: string;
}

/** The parameters of many runs of one statement. */
export interface ParamLists extends Iterable<readonly Scalar[]> {
  /** Sends the statement once with each list. `bind` is for the parameters that are lists themselves. */
  runOn(
    send: (sql: string, params: unknown[], request: Request) => Awaitable<Result>,
    request: Request,
    bind: (value: Value) => unknown,
  ): Promise<Result>;
}

/** Rows to store in a table. */
export interface LoadTarget extends Run {
  /** Quoted, as are the columns. */
  readonly table: string;
  /** The names of the columns that are given. */
  readonly columns: readonly string[];
  /** Their declared types, such as "integer". Only DuckDB needs them. */
  readonly types?: readonly string[];
}

/** One row's cells in column order. docs/drivers.md lists the forms that a cell may take. */
export type RawRow = readonly unknown[];

export interface Result {
  /** Empty for a statement that gives no rows. */
  readonly rows: readonly RawRow[];
  /** The number of rows that a write changed. Not needed where it gives rows. */
  readonly rowsAffected?: number;
  /** In place of `rows`, from a client that calls `chain.decode` while they arrive. */
  readonly decoded?: unknown[];
}

export interface Cursor {
  /** The next few rows; none at the end. */
  next(): Awaitable<readonly RawRow[]>;
  close(): Awaitable<unknown>;
}

/** A request for a statement of tidychain's own. Its placeholders take `values` in order. */
export const plain = (text: string, ...values: Value[]): Request => ({
  statement: { text, slots: values.map((_, slot) => slot) },
  values,
});

/** The results of several statements, as if they were one. */
export const addedUp = (results: readonly Result[]): Result => ({
  rows: results.flatMap(({ rows }) => rows),
  rowsAffected: results.reduce((sum, { rowsAffected = 0 }) => sum + rowsAffected, 0),
});
