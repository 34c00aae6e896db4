import type { FileColumn, FileSpec } from "../../../runtime/contract/files.js";
import type { Source } from "../../plan/relation.js";
import type { DeclaredColumn } from "../../plan/table.js";
import { bind, fn, marked, registered, type Sql } from "../../sql/text.js";
import { singleQuoted } from "../standard.js";

function fileColumn({ field: name, type: { kind, ...details }, nullable, storedAs }: DeclaredColumn): FileColumn {
  const type = storedAs && storedAs !== "withoutZone" ? "bigint" : (kind as FileColumn["type"]);
  return { name, type, ...(kind !== "json" && details), ...(nullable && { nullable }) };
}

/** A table function that the runtime replaces with DuckDB's own, once it has looked at the files. */
export function file({ path, columns, options }: Extract<Source, { kind: "file" }>): Sql {
  const spec: FileSpec = { ...options, columns: columns.map(fileColumn) };
  const given = typeof path === "string" ? singleQuoted(path) : bind(path.slot, "text");
  const where = typeof path === "string" ? { path } : { slot: path.slot };
  return marked({ kind: "file", ...where, spec }, fn(registered("TIDYCHAIN_FILE", "fileReader"), given));
}
