// A recursive CTE takes its columns' widths from the first rows, and refuses or cuts later values that are wider:
//
//     WITH RECURSIVE r AS (SELECT 'a' AS path UNION ALL SELECT CONCAT(path, 'a') FROM r WHERE LENGTH(path) < 5) SELECT * FROM r
import { type ColumnType, isTextual, isWhole } from "../../plan/types.js";
import type { Recursion } from "../../sql/dialect.js";
import { sql } from "../../sql/text.js";

/** A value that has all the room of its type. */
function widest(type: ColumnType): string | undefined {
  if (isWhole(type)) return "-9223372036854775807";
  if (type.kind === "decimal") return `CAST(0 AS DECIMAL(65, ${Math.min(type.scale ?? 30, 30)}))`;
  if (type.kind === "real") return "CAST(0 AS DOUBLE)";
  if (type.kind === "timestamp") return "CAST(NULL AS DATETIME(6))";
  if (type.kind === "bytes") return "CAST(NULL AS BINARY(16777216))";
  const isText = isTextual(type) || ["json", "list", "struct"].includes(type.kind);
  return isText ? "CAST(NULL AS CHAR(16777216))" : undefined;
}

export const recursion: Recursion = {
  cell(value, type) {
    const roomy = widest(type);
    return roomy ? sql`IF(TRUE, ${value}, ${roomy})` : value;
  },
};
