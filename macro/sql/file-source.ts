import type { FileColumn, FileSpec } from "../../runtime/files/spec.js";
import { fail, type Span } from "../diagnostics/diagnostic.js";
import type { Source } from "../plan/relation.js";
import type { DeclaredColumn } from "../plan/table.js";
import type { Dialect } from "./dialect.js";
import { singleQuoted } from "../dialects/standard.js";
import { bind, fn, marked, registered, type Sql } from "./text.js";

function fileColumn({ field: name, type: { kind, ...details }, nullable, storedAs }: DeclaredColumn): FileColumn {
  const type = storedAs && storedAs !== "withoutZone" ? "bigint" : kind;
  return { name, type, ...(kind !== "json" && details), ...(nullable && { nullable }) };
}

/** A table function that the runtime replaces with DuckDB's own, once it has looked at the files. */
export function printFile(
  dialect: Dialect,
  { path, columns, options }: Extract<Source, { kind: "file" }>,
  span: Span,
): Sql {
  if (dialect.name !== "duckdb") {
    const hint =
      'Only DuckDB can. Set "tidychain": { "dialects": ["duckdb"] } in the package.json nearest to this file.';
    fail(span, `${dialect.title} cannot read a file as a source.`, hint);
  }
  const spec: FileSpec = { ...options, columns: columns.map(fileColumn) };
  const given = typeof path === "string" ? singleQuoted(path) : bind(path.slot, "text");
  const where = typeof path === "string" ? { path } : { slot: path.slot };
  return marked({ kind: "file", ...where, spec }, fn(registered("TIDYCHAIN_FILE", "fileReader"), given));
}
