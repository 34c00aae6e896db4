import { type FileColumn, fileColumnOf, type FileSpec } from "../../runtime/contract/files.js";
import type { Source } from "../plan/relation.js";
import type { DeclaredColumn } from "../plan/table.js";
import { BIGINT, specOf } from "../plan/types.js";
import { bind, fn, marked, registered, type Sql } from "../sql/text.js";

function fileColumn(column: DeclaredColumn): FileColumn {
  const isCount = column.storedAs && column.storedAs !== "withoutZone";
  return fileColumnOf(column.field, specOf(isCount ? { ...column, type: BIGINT } : column));
}

/**
 * A table function that the runtime replaces with the engine's own, once it has looked at the files.
 * `reader` is the export of `tidychain/runtime` that does that.
 */
export function fileCall(
  { path, columns, options }: Extract<Source, { kind: "file" }>,
  inOrder: boolean,
  reader: string,
  quoteText: (text: string) => Sql,
): Sql {
  const spec: FileSpec = { ...options, columns: columns.map(fileColumn), ...(inOrder && { inOrder }) };
  const given = typeof path === "string" ? quoteText(path) : bind(path.slot, "text");
  const where = typeof path === "string" ? { path } : { slot: path.slot };
  return marked({ kind: "file", ...where, spec }, fn(registered("TIDYCHAIN_FILE", reader), given));
}
