import { typeOfSpec } from "../../contract/column-types.js";
import { duckdbType } from "../../contract/nested-sql.js";
import type { ColumnSpec } from "../../schema/column.js";

/** DuckDB's type for a declared column. */
export function typeName(column: ColumnSpec): string {
  const { type, storedAs, precision, scale } = column;
  if (storedAs && storedAs !== "withoutZone") return "BIGINT";
  // With its digits as they are declared, so that DuckDB refuses too many.
  return type === "decimal" ? `DECIMAL(${precision}, ${scale})` : duckdbType(typeOfSpec(column));
}
