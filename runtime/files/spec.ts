// What the build tells the run time about a `file(...)` source.
import type { Bind } from "../engines/duckdb/files.js";
import { fail } from "../contract/errors.js";
import type { ColumnSpec } from "../schema/column.js";

export const FORMATS = ["csv", "parquet", "json"] as const;
export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
export const DECIMAL_MARKS = [".", ","] as const;

export type Format = (typeof FORMATS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** docs/files.md describes each, with a `$` before its name. */
export interface FileOptions {
  readonly format?: Format;
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly quote?: string;
  readonly escape?: string;
  readonly comment?: string;
  readonly header?: boolean;
  readonly skip?: number;
  readonly footer?: number;
  readonly ragged?: boolean;
  readonly keepBlank?: boolean;
  readonly trim?: boolean;
  /** For every column, or by the columns' names in the file. */
  readonly null?: readonly string[] | Readonly<Record<string, readonly string[]>>;
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
  readonly firstYear?: number;
}

export type FileColumn = Pick<ColumnSpec, "type" | "nullable" | "precision" | "scale" | "labels"> & {
  /** Its name in the file. */
  readonly name: string;
};

export interface FileSpec extends FileOptions {
  readonly columns: readonly FileColumn[];
}

export type { Ask, Bind } from "../engines/duckdb/files.js";

/** The texts that mean null in a column, beside the empty one. */
export function nullMarksOf({ name, nullable }: FileColumn, { null: marks = [] }: FileOptions): readonly string[] {
  if (!nullable) return [];
  if (Array.isArray(marks)) return marks as readonly string[];
  return Object.entries(marks).find(([key]) => key === name)?.[1] ?? [];
}

/** The texts that mean null in any column. */
export const allNullMarks = (spec: FileSpec): string[] => [
  ...new Set(spec.columns.flatMap((column) => nullMarksOf(column, spec))),
];

/** One SELECT of the declared columns from the files at `paths`. Files with the same `key` can share it. */
export interface Reading {
  readonly key: string;
  /** The file for DuckDB to read, which may be a clean copy. */
  readonly path: string;
  readonly select: (paths: string, bind: Bind) => string;
  /** The same rows from a clean copy, which shares its `key` with the copies of other files. */
  readonly copied?: () => Promise<Reading>;
}

export const refuseFile = (path: string, problem: string, line?: number): never =>
  fail("BAD_FILE", `${path}${line ? `, line ${line}` : ""}: ${problem}`);

/** A piece of a file, for a message. */
export const shown = (text: string): string => JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
