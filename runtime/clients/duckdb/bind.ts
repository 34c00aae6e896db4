import type { DuckDBDecimalValue, DuckDBPreparedStatement } from "@duckdb/node-api";
import type { Param } from "../../engines/duckdb/values.js";

function bindOne(statement: DuckDBPreparedStatement, position: number, value: Param): void {
  if (value === null) statement.bindNull(position);
  else if (typeof value === "boolean") statement.bindBoolean(position, value);
  else if (typeof value === "bigint") statement.bindBigInt(position, value);
  else if (typeof value === "number") statement.bindDouble(position, value);
  else if (typeof value === "string") statement.bindVarchar(position, value);
  else if (ArrayBuffer.isView(value)) statement.bindBlob(position, value);
  else statement.bindDecimal(position, value as DuckDBDecimalValue);
}

export function bindAll(statement: DuckDBPreparedStatement, params: readonly unknown[]): void {
  params.forEach((value, index) => bindOne(statement, index + 1, value as Param));
}
