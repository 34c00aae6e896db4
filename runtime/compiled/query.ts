// The shape of what the build leaves in place of a chain. The compiler writes it; the drivers read it.
import type { BulkWriter } from "../database/bulk.js";
import type { Split } from "../database/groups.js";
import { TidychainError } from "../errors.js";

export type DialectName = "sqlite" | "postgres" | "duckdb" | "mysql" | "clickhouse";

/** A checked value in the form that all drivers start from: timestamps as ISO text, JSON as its text. */
export type Scalar = string | number | bigint | boolean | Uint8Array | null;

/** A scalar, a list of scalars, or rows or blocks of them. Only a cell to insert is ever `undefined` (left out). */
export type Value = Scalar | readonly Scalar[] | readonly (readonly (Scalar | undefined)[])[];

/** Finished SQL text, the index of a value to bind, or a choice between finished pieces. */
export type Fragment = string | number | Choice | List;

/** `options[values[slot] ?? 0]`. */
export interface Choice {
  readonly slot: number;
  readonly options: readonly (readonly Fragment[])[];
}

/** The items that are not empty, joined by `separator`, after `prefix`; nothing if all are empty. */
export interface List {
  readonly prefix: string;
  readonly separator: string;
  readonly items: readonly (readonly Fragment[])[];
}

/** SQL as the engine takes it, and for each placeholder in order, the index of its value. */
export interface FinishedSql {
  readonly text: string;
  readonly slots: readonly number[];
}

/** SQL with parts that run-time values choose. `choices` lists the slots that do. */
export interface SqlTemplate {
  readonly template: readonly Fragment[];
  readonly choices: readonly number[];
  /** `{n}` stands for the position from 1; a placeholder without it is repeated for each use of a value. */
  readonly placeholder: string;
  /** Puts the pieces together. It comes with the statement, so that an app with no such statement does not ship it. */
  readonly finish: (statement: SqlTemplate, values: readonly Value[]) => FinishedSql;
  variants?: Map<string, FinishedSql>;
}

/** A function that SQLite lacks. Only the chains that call one import it, so the rest never ship it. */
export interface SqliteFunction {
  readonly name: string;
  readonly scalar?: (...args: never[]) => unknown;
  /** The options of better-sqlite3's `aggregate`. */
  readonly aggregate?: object;
}

/**
 * How to run `insert(!!rows)` and `upsert`. `values[0]` holds blocks of rows, each row with `width` cells. The
 * statement's slots then index a batch and not the query's values: `width` cells, then `width` flags (1 if the cell is
 * given), then one flag that is 1 if integers need no cast. In the layout "row" a batch is one row. In "columns" it is a
 * run of rows that leave out the same cells, and each of its cells is a list.
 */
export interface BulkWrite {
  readonly layout: "row" | "columns";
  readonly width: number;
  /** An upsert's key cells. One batch must not repeat a key, as Postgres refuses to change a row twice. */
  readonly key?: readonly number[];
  /** For a plain insert on Postgres or DuckDB: the quoted names to load by, and for DuckDB the declared types. */
  readonly copy?: { readonly table: string; readonly columns: readonly string[]; readonly types?: readonly string[] };
  /** On SQLite: the columns whose cells the statement casts to integers. No name is quoted. */
  readonly integers?: { readonly table: string; readonly columns: readonly string[] };
  /** Runs the batches. It comes with the statement, so that an app that only reads does not ship it. */
  readonly writer: BulkWriter;
}

export type Statement = (FinishedSql | SqlTemplate) & {
  readonly functions?: readonly SqliteFunction[];
  readonly bulk?: BulkWrite;
};

export interface CompiledChain<Result = unknown> {
  /** `file:line:column` of the chain, from its package's root. */
  readonly at: string;
  /** A hash of the layout of its values and, after a dot, one of its meaning. Code from 0.1.0 has only the first. */
  readonly fingerprint: string;
  /** Name and type, such as `["depth", "real?"]` or `["price", "decimal"]`. Empty for a write without `returning`. */
  readonly columns: readonly (readonly [name: string, type: string])[];
  /** Present if the chain is grouped. */
  readonly split?: Split;
  readonly writes?: boolean;
  /** The checks of its values that take a call to make. */
  readonly checks?: readonly ((value: unknown, label: string) => Value)[];
  /** Makes a row from the cells that a driver returned, in column order. */
  readonly decode: (cells: readonly unknown[]) => Result;
  readonly sql: Readonly<Partial<Record<DialectName, Statement>>>;
}

/** A chain with its values: lazy, immutable, and ready to run on a database. */
export interface Query<Result = unknown> {
  readonly chain: CompiledChain<Result>;
  readonly values: readonly Value[];
}

/** The row type of a chain, or of a function that returns one. */
export type Row<Q> =
  Q extends Query<infer Result> ? Result : Q extends (...args: never[]) => Query<infer Result> ? Result : never;

/** The values of a chain that another one reads from, provided it is the chain that the build saw. */
export function valuesOf(source: Query | undefined, fingerprint: string, label: string): readonly Value[] {
  const found = source?.chain?.fingerprint;
  if (found === fingerprint) return source!.values;
  // If just one of the two was emitted by 0.1.0, only their layouts can be compared.
  if (found?.startsWith(`${fingerprint}.`) || fingerprint.startsWith(`${found}.`)) return source!.values;
  throw new TidychainError(
    "STALE_BUILD",
    `${label} is not the chain that the build saw there. Clear the build's cache and build again.`,
  );
}
