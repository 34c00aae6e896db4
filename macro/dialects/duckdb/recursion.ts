import type { ColumnType } from "../../plan/types.js";
import type { Sql } from "../../sql/text.js";
import { cast, decimalName, typeName } from "./types.js";

/** DuckDB casts later rounds to the types of the first rows, which for a literal are narrow. */
export const withFullWidth = (value: Sql, type: ColumnType): Sql =>
  cast(value, type.kind === "decimal" ? decimalName(type.scale ?? 18) : typeName(type));
