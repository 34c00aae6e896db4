import type { Run } from "../contract/blocks.js";
import type { SqliteFunction } from "../contract/statement.js";
import type { Request, Result } from "../contract/request.js";
import type { ColumnSpec } from "../schema/column.js";
import type { Table } from "../schema/table.js";

/** A column with its name in the database. */
export type StoredColumn = ColumnSpec & { readonly name: string };

export interface TargetColumn extends StoredColumn {
  /** Its name in chains and rows. */
  readonly key: string;
  readonly autoNumbers: boolean;
  /** The database supplies a value when a row has none. */
  readonly hasDefault: boolean;
  /** If unique indexes hold it: the number of parts in the longest of them. */
  readonly uniqueAmong?: number;
}

/** A declared table as one engine is to create it. */
export interface Target {
  readonly table: Table;
  readonly storage: Storage;
  readonly schema: string | undefined;
  /** Qualified and quoted. */
  readonly sqlName: string;
  readonly columns: readonly TargetColumn[];
  readonly overwrite?: boolean;
  readonly temporary?: boolean;
}

/** A draft's name goes on with the Unix time of its start, "_" and a random part. */
export const DRAFT_PREFIX = "tidychain_draft_";

export const newDraftName = (): string =>
  `${DRAFT_PREFIX}${Math.floor(Date.now() / 1000)}_${Math.random().toString(36).slice(2)}`;

export type RunOwn = (request: Request) => Promise<Result>;

/** How a table that was filled under another name, outside any transaction, takes its place. */
export interface Drafts {
  /** SQL that says that this connection is filling the draft, and SQL that takes that back. */
  claim?(name: string): string;
  unclaim?(name: string): string;
  /** The names of the drafts beside `target` that nobody is filling, each in the first cell of a row. */
  abandoned(run: RunOwn, target: Target): Promise<Result>;
  /** Set if the draft of a temporary table outlives its connection too. */
  readonly alwaysLast?: boolean;
  /** Throws if the target could not be put in place, before any row is sent. */
  requireCreatable?(run: RunOwn, target: Target): Promise<void>;
  /** Throws if the lasting table that has the target's name must not be overwritten. */
  requireReplaceable?(run: RunOwn, target: Target): Promise<void>;
  /** Either puts the draft in place, or throws and leaves the old table. What has the draft's name afterwards is dropped. */
  swap(run: RunOwn, draft: Target, target: Target): Promise<void>;
}

/** How one engine spells what `copyTo` and `compute` do. A `table` argument is quoted already. */
export interface Storage {
  quote(name: string): string;
  /** Only for an enum's labels and for names, as DDL takes no parameters. */
  literal(text: string): string;
  /** Qualifies a lasting table that names no schema, where a temporary one could hide it. */
  readonly defaultSchema?: string;
  readonly temporarySchema: string;
  typeOf(column: ColumnSpec): string;
  /** The type of a single whole-number key that numbers itself. */
  readonly autoNumber: string;
  /** What follows `INSERT INTO table` for a row that gives no column, if not `DEFAULT VALUES`. */
  readonly defaultRow?: string;
  /** What a `.generated()` column gets when a row leaves it out, if its type suggests anything. */
  defaultOf(column: ColumnSpec): string | undefined;
  /** For a default that no table can hold: what the statement puts in the column where rows leave it out. */
  supplied?(column: TargetColumn): string | undefined;
  /** Converts SQL for a value as chains select it to the form that the column stores. */
  store(value: string, column: TargetColumn): string;
  /** For a list or an object that is not bound as JSON: converts that to what is. */
  cellOf?(column: ColumnSpec): ((json: string) => string) | undefined;
  /** A condition that holds if storing `value` would change it without an error. */
  misfit?(value: string, column: ColumnSpec): string | undefined;
  /** What `store` and `misfit` call. */
  readonly functions?: readonly SqliteFunction[];
  /** Inserts rows whose cells are in their stored form. `columns` are those that they give, of `all`. */
  insert(table: string, columns: readonly StoredColumn[], run: Run, all: readonly TargetColumn[]): Request[];
  /** The statements that give the filled table its declared indexes. */
  addIndexes(target: Target): string[];
  /** Makes automatic numbers go on after the highest key that was given. */
  renumber?(table: string, key: string): string;
  /** In place of `renumber`, for an engine whose keys cannot number themselves. Also called on the empty table. */
  startNumbers?(run: (text: string) => Promise<Result>, target: Target, key: string): Promise<void>;
  /** Lists the tables that dropping this one would change, on an engine that does not refuse by itself. */
  dependents?(name: string, schema: string): Request;
  /** Set if the engine indexes a filled table much faster than row after row, so that a large copy adds the key last. */
  readonly addsKeyLast?: boolean;
  /** Set if an INSERT does not say how many rows it wrote. */
  readonly reportsNoCount?: boolean;
  readonly afterTemporary?: string;
  /** MySQL cannot rename a temporary table if the names that it makes up for its checks are a permanent table's. */
  readonly namesTemporaryChecks?: boolean;
  /** For an engine that cannot roll back DDL. */
  readonly drafts?: Drafts;
  /** The whole CREATE TABLE, for an engine that does not take the standard one. */
  createTable?(target: Target): string;
}

/** The columns beside `given` that the statement has to fill, each as its quoted name and the SQL of its value. */
export const suppliedBeside = (
  storage: Storage,
  all: readonly TargetColumn[],
  given: readonly StoredColumn[],
): (readonly [name: string, value: string])[] =>
  all.flatMap((column) => {
    const value = given.includes(column) ? undefined : storage.supplied?.(column);
    return value ? [[storage.quote(column.name), value] as const] : [];
  });

export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;

export const quoteText = (text: string): string => `'${text.replaceAll("'", "''")}'`;
