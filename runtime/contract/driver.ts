// What an engine has to supply. A driver implements `Connection`, then makes a `Session` of it with `share` (one
// connection) or `pool` (many). Waiting, retries, transactions, batching and hooks are all built on top of that.
import type { Run } from "./blocks.js";
import type { CompiledChain, DialectName, FinishedSql, Scalar, SqliteFunction, Value } from "./query.js";
import type { Storage } from "../engines/storage.js";

export type Awaitable<T> = T | Promise<T>;

/** One row's cells in column order, in any form that the decoders take. */
export type RawRow = readonly unknown[];

/** The rows, or for a statement that returns no columns, the number of rows that it changed. */
export type Outcome = readonly RawRow[] | number;

/** What a driver that decodes rows while they arrive gives in place of an outcome. */
export interface Decoded<Row = unknown> {
  readonly rows: Row[];
}

/** One statement to run. Placeholder `i` takes `values[slots[i]]`. */
export interface Request extends FinishedSql {
  readonly values: readonly (Value | undefined)[];
  /** Absent for statements of tidychain's own, such as `BEGIN`, which are not worth preparing. */
  readonly chain?: CompiledChain;
  readonly functions?: readonly SqliteFunction[];
  /** Running it twice could do harm. */
  readonly writes?: boolean;
  /**
   * True if only the first row is wanted; a driver may return more.
   * False if all are wanted, and only as `chain.decode` makes them; a driver may then give `Decoded`.
   */
  readonly first?: boolean;
  /** Only for the bulk layout "row": run `sent` once with each of these lists of parameters, and add up the outcomes. */
  readonly each?: Iterable<readonly Scalar[]>;
  /** `text` with its tuple of values repeated, which is too long for logs. */
  readonly sent?: string;
  /** Only for a driver that `loads`, in a transaction: store these rows and run no statement, or give `DECLINED`. */
  readonly copy?: CopyTarget;
  /** The cursor is opened with no transaction around it. */
  readonly hold?: boolean;
  /** Cancel the statement if the engine can, then throw `signal.reason`. A write that got through must not throw. */
  readonly signal?: AbortSignal;
}

export interface CopyTarget extends Run {
  /** Quoted, as are the columns. */
  readonly table: string;
  /** The names of the columns that are given. */
  readonly columns: readonly string[];
  /** Their declared types, such as "integer". Only DuckDB needs them. */
  readonly types?: readonly string[];
}

/** The outcome of a request with `copy` where only INSERT does the right thing. Nothing has been written. */
export const DECLINED = -1;

export interface Cursor {
  /** The next few rows; none at the end. */
  next(): Awaitable<readonly RawRow[]>;
  close(): Awaitable<unknown>;
}

/**
 * Its methods are called without their object.
 * They throw only `TidychainError`s that hold no value or password: CONSTRAINT, OVERFLOW or DATABASE for what the engine
 * refuses, CONNECTION_FAILED if the statement was surely never sent, and CONNECTION_LOST if it may have been.
 */
export interface Connection {
  query(request: Request): Awaitable<Outcome>;
  /** Other statements may come while the cursor is open, and must not change what it reads. */
  open(request: Request): Awaitable<Cursor>;
}

/** A connection that nobody else uses until it is released. */
export interface Reserved extends Connection {
  release(): void;
}

/** Takes any number of requests at once. */
export interface Session extends Connection {
  /** Reserves a connection, and runs `opening` (such as `BEGIN`) on it. */
  reserve(opening: Request): Promise<Reserved>;
  /** A pool's way to reach a temporary table: from now on, it sends what may need `table` to one connection. */
  pin?(table: string): Promise<(created: boolean) => void>;
}

export type Isolation = "read committed" | "repeatable read" | "serializable";

export interface Driver {
  readonly dialect: DialectName;
  readonly session: Session;
  /** The statement that starts a transaction. */
  begin(isolation?: Isolation): string;
  /** Set if `begin` only throws. The rows of an insert then go in as few statements as can hold them. */
  readonly lacksTransactions?: boolean;
  /** Set if it takes requests with `copy`. */
  readonly loads?: boolean;
  /** What goes before a statement to get its plan, whose lines are the last cell of each row. */
  readonly explain: string;
  /** How to create and fill tables. SQLite's is left out, to keep it from bundles that create none. */
  readonly storage?: Storage;
  close(): Awaitable<unknown>;
}

/** A request for a statement with no values. */
export const plain = (text: string): Request => ({ text, slots: [], values: [] });
