import type { ColumnSpec, ColumnType } from "../../schema/column.js";

const TYPES: Readonly<Record<ColumnType, string>> = {
  text: "VARCHAR",
  uuid: "UUID",
  integer: "BIGINT",
  bigint: "BIGINT",
  real: "DOUBLE",
  decimal: "DECIMAL",
  boolean: "BOOLEAN",
  date: "DATE",
  timestamp: "TIMESTAMP",
  enum: "VARCHAR",
  json: "JSON",
  bytes: "BLOB",
};

/** DuckDB's type for a declared column. */
export function typeName({ type, storedAs, precision, scale }: ColumnSpec): string {
  if (storedAs && storedAs !== "withoutZone") return "BIGINT";
  return type === "decimal" ? `DECIMAL(${precision}, ${scale})` : TYPES[type];
}
