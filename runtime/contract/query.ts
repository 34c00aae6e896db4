// What the build leaves in place of a chain.
import { TidychainError } from "./errors.js";
import type { Paging } from "./pages.js";
import type { CompiledStatement, DialectName, Value } from "./statement.js";

/** One group of `groupSplit`. */
export interface Group<Row> {
  /** The group columns. */
  key: Partial<Row>;
  rows: Row[];
}

export type Split = <Row>(rows: readonly Row[]) => Group<Row>[];

export interface CompiledChain<Result = unknown> {
  /** `file:line:column` of the chain, from its package's root. */
  readonly at: string;
  /** A hash of the layout of its values and, after a dot, one of its meaning. Code from 0.1.0 has only the first. */
  readonly fingerprint: string;
  /**
   * Name and type, such as `["depth", "real?"]` or `["price", "decimal"]`. Empty for a write without `returning`.
   * A decimal, a list or an object also has its whole `TypeSpec`, as JSON.
   */
  readonly columns: readonly (readonly [name: string, type: string, spec?: string])[];
  /** Present if the chain is grouped. */
  readonly split?: Split;
  readonly writes?: boolean;
  /** The checks of its values that take a call to make. */
  readonly checks?: readonly ((value: unknown, label: string) => Value)[];
  /** Makes a row from the cells that a driver returned, in column order. */
  readonly decode: (cells: readonly unknown[]) => Result;
  readonly sql: Readonly<Partial<Record<DialectName, CompiledStatement>>>;
}

/** A chain with its values: lazy, immutable, and ready to run on a database. */
export interface Query<Result = unknown> {
  readonly chain: CompiledChain<Result>;
  readonly values: readonly Value[];
}

/** What `db.page` gives. */
export interface Page<Row> {
  rows: Row[];
  /** The cursor of the following page, or null after the last. It is safe in a URL as it stands. */
  next: string | null;
}

/** What a paged chain needs of a database. */
export interface Collector<Options> {
  collect<Row>(query: Query<Row>, options?: Options): Promise<Row[]>;
}

/** A chain that ends in `page`. */
export interface PagedQuery<Result = unknown> extends Query<Result> {
  readonly chain: CompiledChain<Result> & { readonly paging: Paging };
  /** For `db.page` to call. */
  page<Options>(db: Collector<Options>, options?: Options): Promise<Page<Result>>;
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
