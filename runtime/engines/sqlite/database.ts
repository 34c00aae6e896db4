// What tidychain needs of a SQLite that runs in this process. It is a part of better-sqlite3's interface, to which the
// other clients adapt theirs.
import type { RawRow } from "../../contract/request.js";

export interface SqliteStatement {
  /** Whether it gives rows. */
  readonly reader: boolean;
  /** Makes it give integers as bigints, or as numbers. */
  safeIntegers(wanted: boolean): this;
  /** Makes it give rows as arrays. */
  raw(): this;
  run(...params: unknown[]): { changes: number };
  all(...params: unknown[]): RawRow[];
  get(...params: unknown[]): RawRow | undefined;
  iterate(...params: unknown[]): IterableIterator<RawRow>;
}

export interface FunctionOptions {
  readonly deterministic: true;
  readonly safeIntegers: true;
  readonly varargs: true;
}

export interface SqliteDatabase {
  readonly inTransaction: boolean;
  prepare(sql: string): SqliteStatement;
  /** Absent where the client cannot add functions. */
  function?(name: string, options: FunctionOptions, scalar: (...args: never[]) => unknown): unknown;
  /** The options also hold those of `SqliteFunction.aggregate`. */
  aggregate?(name: string, options: FunctionOptions): unknown;
  close(): unknown;
}

/** Opens a database in a temporary file, which goes when it is closed. */
export type OpenScratch = () => SqliteDatabase;
