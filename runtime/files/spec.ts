// What the readers of all formats share.
import { fail } from "../contract/errors.js";
import type { FileColumn, FileOptions, FileSpec } from "../contract/files.js";
import type { Bind } from "../engines/duckdb/files.js";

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
