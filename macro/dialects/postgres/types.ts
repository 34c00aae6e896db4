import { POSTGRES_TYPES } from "../../../runtime/contract/type-names.js";
import type { Literal, Parameter } from "../../plan/expr.js";
import type { ColumnType, ScalarKind } from "../../plan/types.js";
import type { Operand } from "../../sql/dialect.js";
import { atLeast, atom, choice, LEVEL, pieces, type Sql } from "../../sql/text.js";
import { numeral, realNumeral, singleQuoted } from "../standard.js";

export const typeName = (type: ColumnType): string => POSTGRES_TYPES[type.kind as ScalarKind];

export const cast = (value: Sql, name: string | Sql): Sql =>
  pieces([atLeast(LEVEL.atom, value), "::", name], LEVEL.atom);

/** For the functions that take no bigint. */
export const asInt4 = (value: Operand): Sql => (value.expr.kind === "literal" ? value : cast(value, "int"));

/** The E form means the same whatever `standard_conforming_strings` is set to. */
export const quotedText = (text: string): Sql =>
  text.includes("\\") ? pieces(["E", singleQuoted(text.replaceAll("\\", "\\\\"))], LEVEL.atom) : singleQuoted(text);

export function literal({ value, type }: Literal): Sql {
  const typed = (bare: Sql): Sql => ({ ...cast(bare, typeName(type)), bare });
  if (value === null) return cast(atom("NULL"), typeName(type));
  if (typeof value === "boolean") return atom(value ? "TRUE" : "FALSE");
  if (type.kind === "real") {
    return Number.isFinite(value) ? typed(realNumeral(value as number)) : cast(singleQuoted(String(value)), "float8");
  }
  if (type.kind === "decimal") return typed(numeral(value as string));
  if (typeof value !== "string") return numeral(String(value));
  return type.kind === "text" || type.kind === "enum" ? quotedText(value) : cast(quotedText(value), typeName(type));
}

export function parameter(placeholder: Sql, { type, list, wholeness }: Parameter): Sql {
  const array = list ? "[]" : "";
  // An integer column's index serves only a comparison with an integer.
  if (wholeness !== undefined) {
    return cast(placeholder, choice(wholeness, [atom(`float8${array}`), atom(`bigint${array}`)]));
  }
  const typed = cast(placeholder, (type.kind === "json" ? "text::" : "") + typeName(type) + array);
  // With no cast it takes the type of the column beside it, be that text, citext or an enum of the database.
  return type.kind === "enum" || type.kind === "text" ? { ...typed, bare: placeholder } : typed;
}
