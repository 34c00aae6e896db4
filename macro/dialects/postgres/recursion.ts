import { type ColumnType, isNested } from "../../plan/types.js";
import { LEVEL, pieces, type Sql } from "../../sql/text.js";
import { cast, typeName } from "./types.js";

/** Both arms must have the very same type and collation. The default one gives way to that of a joined table. */
export function inBothArms(value: Sql, type: ColumnType): Sql {
  const name = typeName(type);
  const typed = cast(value, name);
  const hasCollation = isNested(type) ? name === "text[]" : name === "text";
  return hasCollation ? pieces([typed, ' COLLATE "default"'], LEVEL.sign) : typed;
}
