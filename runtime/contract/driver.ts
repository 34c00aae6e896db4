// The line between tidychain and a database's client. An `Engine` knows SQL, values and errors, and a `Connection` only
// carries statements. Turns, pools, retries, deadlines and transactions are built on top of both, in `sessions/`.
import type { CompiledChain } from "./query.js";
import type { Awaitable, Cursor, Isolation, LoadTarget, Request, Result, TransactionStep } from "./request.js";
import type { BulkWrite, DialectName, SqliteFunction, Statement } from "./statement.js";

/** `params` are in the engine's own form, ready to bind. `request` tells what else is known of the statement. */
export type Send<Answer> = (sql: string, params: unknown[], request: Request) => Awaitable<Answer>;

/** The arguments of a call of `run`. */
export interface Command {
  readonly sql: string;
  readonly params: unknown[];
  readonly request: Request;
}

/**
 * A way to reach the database. Only `run` is required. Each step of a transaction goes to the method of its name
 * (`begin`, `commit`, `rollback`, `savepoint`, `releaseSavepoint`, `rollbackToSavepoint`), or without one, to `run`.
 *
 * A method throws its client's own errors, which the engine translates, or a `TidychainError`: CONNECTION_FAILED if
 * the statement was surely never sent, and CONNECTION_LOST if it may have been.
 */
export interface Connection extends Partial<Record<TransactionStep, Send<unknown>>> {
  run: Send<Result>;
  /** Reads rows a few at a time. Other statements may come while the cursor is open, and must not change its rows. */
  stream?: Send<Cursor>;
  /**
   * Stores many rows faster than INSERT does, inside a transaction, and gives their number. Wherever INSERT would do
   * something else, it writes nothing and gives `undefined`.
   */
  load?(target: LoadTarget, request: Request): Awaitable<number | undefined>;
  /** For a client with no transactions: runs these, all or nothing, and adds up their results. */
  batch?(commands: readonly Command[]): Awaitable<Result>;
  /** On SQLite: registers a function. It is called before each statement that needs one. */
  define?(fn: SqliteFunction): void;
  /** Hangs up at once, on a server that does not answer. The server then rolls back what was not committed. */
  destroy?(): void;
}

/** A connection that nobody else uses. It gets exactly one call of `release` or of `destroy`. */
export interface PooledConnection extends Connection {
  release(): void;
  destroy(): void;
}

/** A client's own pool, which opens connections and replaces those that die. */
export interface Pool {
  /** The most connections that it opens. */
  readonly size: number;
  /** Waits for a free connection. `signal` aborts once none is wanted any more; one that comes late is released. */
  acquire(signal?: AbortSignal): Promise<PooledConnection>;
  /** Milliseconds to wait for a free connection before BUSY is thrown, or 0 for no limit. 30,000 by default. */
  readonly queueTimeout?: number;
  /** A quicker way for one statement that nobody will cancel. It gives nothing if that could wait behind another. */
  shortcut?(): Connection | undefined;
}

interface DriverBase {
  readonly engine: Engine;
  close?(): Awaitable<unknown>;
}

/** Each statement may go anywhere, and many may run at once. So it has no transactions and no temporary tables. */
export interface StatelessDriver extends DriverBase, Connection {}

/** One connection, on which callers take turns. */
export interface SingleDriver extends DriverBase {
  readonly connection: Connection;
  /** Set if the client may change connections between statements, which would lose a temporary table. */
  readonly lacksTemporaryTables?: boolean;
  /** Takes any number of statements at once: those of chains that need neither a transaction nor a temporary table. */
  readonly beside?: Connection;
}

export interface PoolDriver extends DriverBase {
  readonly pool: Pool;
}

/**
 * An engine, and a client to reach it with. `createDatabase` makes a database of it.
 *
 * @example
 * const driver: Driver = { engine: postgres, run: (sql, params) => send(sql, params) };
 */
export type Driver = StatelessDriver | SingleDriver | PoolDriver;

/** All that is the same through every client of one database. */
export interface Engine {
  readonly dialect: DialectName;
  /** The statements that start a transaction. An engine that has no transactions throws UNSUPPORTED. */
  begin(isolation?: Isolation): readonly string[];
  /** Set if `begin` only throws. The rows of an insert then go in as few statements as can hold them. */
  readonly lacksTransactions?: boolean;
  /** Set if writes must take turns, and so never go to a driver's `beside`. */
  readonly hasOneWriter?: boolean;
  /** Set if it has a faster way than INSERT to store many rows, which a connection may offer as `load`. */
  readonly loadsInBulk?: boolean;
  /** Set if a cursor is lazy only inside a transaction. */
  readonly streamsInTransaction?: boolean;
  /** Turns the request into SQL and parameters for the connection. It returns no promise if the connection does not. */
  run(connection: Connection, request: Request): Awaitable<Result>;
  open(connection: Connection, request: Request): Awaitable<Cursor>;
  /** Makes a `TidychainError` of what a client threw. It holds no value and no password. */
  translate(thrown: unknown, request: Request): unknown;
  /** Adds to a statement of format 1 what later formats say of themselves. */
  upgrade?(statement: Statement, chain: CompiledChain, bulk?: BulkWrite): Statement;
}
