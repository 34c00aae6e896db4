import { type FileColumn, fileColumnOf, type FileSpec } from "../../../runtime/contract/files.js";
import type { DeclaredColumn } from "../../plan/table.js";
import { BIGINT, specOf } from "../../plan/types.js";
import type { Dialect } from "../../sql/dialect.js";
import { bind, fn, marked, registered } from "../../sql/text.js";
import { singleQuoted } from "../standard.js";

function fileColumn(column: DeclaredColumn): FileColumn {
  const isCount = column.storedAs && column.storedAs !== "withoutZone";
  return fileColumnOf(column.field, specOf(isCount ? { ...column, type: BIGINT } : column));
}

/** A table function that the runtime replaces with DuckDB's own, once it has looked at the files. */
export const file: Dialect["file"] = ({ path, columns, options }, _span, _dialect, inOrder) => {
  const spec: FileSpec = { ...options, columns: columns.map(fileColumn), ...(inOrder && { inOrder }) };
  const given = typeof path === "string" ? singleQuoted(path) : bind(path.slot, "text");
  const where = typeof path === "string" ? { path } : { slot: path.slot };
  return marked({ kind: "file", ...where, spec }, fn(registered("TIDYCHAIN_FILE", "fileReader"), given));
};
