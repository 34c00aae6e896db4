import {
  duckdbDecimal as decimalName,
  duckdbFromJson,
  duckdbType as typeName,
} from "../../../runtime/contract/nested-sql.js";
import type { Literal, Parameter } from "../../plan/expr.js";
import { type ColumnType, isNested } from "../../plan/types.js";
import { atLeast, atom, choice, fn, infix, LEVEL, pieces, type Sql, surrounded } from "../../sql/text.js";
import { numeral, singleQuoted } from "../standard.js";

export { DUCKDB_DIGITS as MAX_DIGITS, DUCKDB_OPEN_SCALE as OPEN_SCALE } from "../../../runtime/contract/nested-sql.js";
export { decimalName, typeName };

export const cast = (value: Sql, name: string | Sql): Sql =>
  pieces([atLeast(LEVEL.atom, value), "::", name], LEVEL.atom);

/** The parser would take a NUL for the end of the statement. */
export function quotedText(text: string): Sql {
  if (!text.includes("\0")) return singleQuoted(text);
  const parts = text.split("\0").flatMap((part, i) => [...(i ? [atom("CHR(0)")] : []), singleQuoted(part)]);
  return infix("||", LEVEL.concat, ...parts);
}

export function literal({ value, type }: Literal): Sql {
  if (value === null) return cast(atom("NULL"), type.kind === "decimal" ? decimalName(0, 1) : typeName(type));
  if (type.kind === "list") return cast(atom("[]"), typeName(type));
  if (typeof value === "boolean") return atom(value ? "TRUE" : "FALSE");
  const spelling = String(value);
  if (type.kind === "real") {
    if (!Number.isFinite(value)) return cast(singleQuoted(spelling), "DOUBLE");
    // With no exponent it would be a decimal.
    return numeral(spelling.includes("e") ? spelling : `${spelling}e0`);
  }
  if (type.kind === "decimal") {
    return spelling.includes(".") ? numeral(spelling) : cast(numeral(spelling), decimalName(0, spelling.length));
  }
  if (typeof value !== "string") return numeral(spelling);
  return type.kind === "text" || type.kind === "enum" ? quotedText(value) : cast(quotedText(value), typeName(type));
}

/** The driver binds a list as JSON, which is many times faster than item by item. */
export const listOf = (placeholder: Sql, item: string | Sql): Sql => cast(placeholder, pieces(["JSON::", item, "[]"]));

export function parameter(placeholder: Sql, { type, list, wholeness }: Parameter): Sql {
  if (isNested(type)) return fromText(cast(placeholder, "VARCHAR"), type);
  // Beside a real, a whole number past 2^53 would be rounded.
  const name = wholeness === undefined ? atom(typeName(type)) : choice(wholeness, [atom("DOUBLE"), atom("BIGINT")]);
  if (list) return listOf(placeholder, type.kind === "bytes" || type.kind === "decimal" ? "VARCHAR" : name);
  // No cast suits every decimal, so the runtime binds one with the value's own digits.
  if (type.kind === "decimal" && type.scale === undefined) return placeholder;
  // With no cast, text takes the type that its place in raw SQL asks for.
  return { ...cast(placeholder, name), bare: type.kind === "enum" ? placeholder : undefined };
}

/** A cell of rows that the driver has bound as JSON. */
export function fromText(cell: Sql, type: ColumnType): Sql {
  if (isNested(type)) return surrounded(duckdbFromJson(type), cast(cell, "JSON"));
  if (type.kind === "bytes") return fn("UNHEX", cell);
  return typeName(type) === "VARCHAR" ? cell : cast(cell, typeName(type));
}
