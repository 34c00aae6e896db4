import type { ColumnType } from "../../plan/types.js";
import type { Sql } from "../../sql/text.js";
import { rescaled } from "./decimals.js";
import { cast, OPEN_SCALE, typeName } from "./types.js";

/** DuckDB casts later rounds to the types of the first rows, which for a literal are narrow. */
export const withFullWidth = (value: Sql, type: ColumnType): Sql =>
  type.kind === "decimal" ? rescaled(value, type.scale, type.scale ?? OPEN_SCALE) : cast(value, typeName(type));
