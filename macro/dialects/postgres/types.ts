import { postgresArrayItem, postgresFromJson, postgresType as typeName } from "../../../runtime/contract/nested-sql.js";
import type { Literal, Parameter } from "../../plan/expr.js";
import { type ColumnType, isNested } from "../../plan/types.js";
import type { Operand } from "../../sql/dialect.js";
import { atLeast, atom, bareOf, choice, LEVEL, pieces, type Sql, surrounded } from "../../sql/text.js";
import { constantOf, numeral, realNumeral, singleQuoted } from "../standard.js";

export { typeName };

export const cast = (value: Sql, name: string | Sql): Sql =>
  pieces([atLeast(LEVEL.atom, value), "::", name], LEVEL.atom);

/**
 * A quoted literal has no type until its place gives it one, and a function that takes any type gives none.
 * A choice may turn out to be such a literal.
 */
export const withType = (x: Operand): Sql =>
  typeof constantOf(x) === "string" || x.expr.kind === "choice" ? cast(bareOf(x), typeName(x.type)) : x;

/** For the functions that take no bigint. */
export const asInt4 = (value: Operand): Sql => (value.expr.kind === "literal" ? value : cast(value, "int"));

/** The E form means the same whatever `standard_conforming_strings` is set to. */
export const quotedText = (text: string): Sql =>
  text.includes("\\") ? pieces(["E", singleQuoted(text.replaceAll("\\", "\\\\"))], LEVEL.atom) : singleQuoted(text);

/** A member of JSON, from the text that `->>` gives. */
export const fromMemberText = (text: Sql, type: ColumnType): Sql =>
  surrounded(postgresFromJson(type), atLeast(LEVEL.atom, text));

export function literal({ value, type }: Literal): Sql {
  const typed = (bare: Sql): Sql => ({ ...cast(bare, typeName(type)), bare });
  if (value === null) return cast(atom("NULL"), typeName(type));
  if (postgresArrayItem(type)) return cast(atom("'{}'"), typeName(type));
  if (typeof value === "boolean") return atom(value ? "TRUE" : "FALSE");
  if (type.kind === "real") {
    return Number.isFinite(value) ? typed(realNumeral(value as number)) : cast(singleQuoted(String(value)), "float8");
  }
  if (type.kind === "decimal") return typed(numeral(value as string));
  if (typeof value !== "string") return numeral(String(value));
  return type.kind === "text" || type.kind === "enum" ? quotedText(value) : cast(quotedText(value), typeName(type));
}

export function parameter(placeholder: Sql, { type, list, wholeness }: Parameter): Sql {
  if (isNested(type)) return fromMemberText(cast(placeholder, "text"), type);
  const array = list ? "[]" : "";
  // An integer column's index serves only a comparison with an integer.
  if (wholeness !== undefined) {
    return cast(placeholder, choice(wholeness, [atom(`float8${array}`), atom(`bigint${array}`)]));
  }
  const typed = cast(placeholder, (type.kind === "json" ? "text::" : "") + typeName(type) + array);
  // With no cast it takes the type of the column beside it, be that text, citext or an enum of the database.
  return type.kind === "enum" || type.kind === "text" ? { ...typed, bare: placeholder } : typed;
}
