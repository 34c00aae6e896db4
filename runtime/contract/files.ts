// What the build tells the run time about a `file(...)` source.
import type { ScalarKind, TypeSpec } from "./column-types.js";

export const FORMATS = ["csv", "parquet", "json", "xlsx"] as const;
export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
export const DECIMAL_MARKS = [".", ","] as const;

export type Format = (typeof FORMATS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** docs/files.md describes each, with a `$` before its name. */
export interface FileOptions {
  readonly format?: Format;
  readonly sheet?: string | number;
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

export interface FileColumn {
  /** Its name in the file. */
  readonly name: string;
  readonly type: ScalarKind;
  readonly nullable?: boolean;
  readonly precision?: number;
  readonly scale?: number;
  readonly labels?: readonly string[];
  /** For a list or an object, which is read as json and then converted. */
  readonly nested?: TypeSpec;
}

export interface FileSpec extends FileOptions {
  readonly columns: readonly FileColumn[];
  /** Set if the rows are numbered, so that several files must be read in the order of their paths. */
  readonly inOrder?: boolean;
}

export function fileColumnOf(name: string, spec: TypeSpec): FileColumn {
  const { type, nullable, precision, scale, labels } = spec;
  if (type === "list" || type === "struct") return { name, type: "json", nullable, nested: spec };
  return { name, type, precision, scale, labels, nullable };
}

/** The format that a path's extension names. */
export function formatOf(path: string): Format | undefined {
  const [, extension = ""] = /\.(\w+?)(?:\.gz)?$/i.exec(path) ?? [];
  if (/^(csv|tsv|tab|psv|txt)$/i.test(extension)) return "csv";
  if (/^(json|jsonl|ndjson)$/i.test(extension)) return "json";
  if (/^xls[xm]$/i.test(extension)) return "xlsx";
  return /^(parquet|parq|pq)$/i.test(extension) ? "parquet" : undefined;
}

/** The start of the messages that the SQL of a `file` source raises. They show the value, which is the file's. */
export const FILE_ERROR = "In a file, ";
