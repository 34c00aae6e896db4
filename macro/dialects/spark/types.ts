import {
  decimalType,
  KEEP_NULLS,
  quoteName as quote,
  quoteText,
  reshaping,
  sparkFromText,
  sparkType as typeName,
} from "../../../runtime/contract/spark.js";
import type { Literal, Parameter } from "../../plan/expr.js";
import { type ColumnType, isNested, isTextual, type ScalarType } from "../../plan/types.js";
import type { Dialect, Operand } from "../../sql/dialect.js";
import { atLeast, atom, choice, LEVEL, pieces, sql, type Sql, surrounded } from "../../sql/text.js";
import { constantOf, numeral } from "../standard.js";

export { decimalType, quote, typeName };

/** The largest count or position that Spark's functions take. */
export const MAX_INT = 2 ** 31 - 1;

export const quoted = (text: string): Sql => atom(quoteText(text));

export const cast = (value: Sql, name: string | Sql): Sql => pieces(["CAST(", value, " AS ", name, ")"], LEVEL.atom);

/** Puts `value` into each gap of the texts. */
export const within = (texts: readonly string[], value: Sql): Sql => surrounded(texts, atLeast(LEVEL.atom, value));

/** A cell that the runtime has spelled as text. */
export const fromText = (cell: Sql, type: ColumnType): Sql => within(sparkFromText(type), cell);

/** A count of 0 or more as an INT. One that is too large for that means "all" just as well. */
export function capped(count: Operand, most = MAX_INT): Sql {
  const known = constantOf(count) ?? undefined;
  if (known !== undefined) return atom(String(Math.min(Number(known), most)));
  // The end of a frame is read before any call is looked up, and before any type is converted.
  return sql`CASE WHEN ${count} > ${`${most}L`} THEN ${String(most)} ELSE ${cast(count, "INT")} END`;
}

export function literal({ value, type }: Literal): Sql {
  if (value === null) return cast(atom("NULL"), type.kind === "decimal" ? decimalType(0, 1) : typeName(type));
  if (type.kind === "list") return cast(atom("ARRAY()"), typeName(type));
  if (typeof value === "boolean") return atom(value ? "TRUE" : "FALSE");
  const spelling = String(value);
  if (type.kind === "real") return Number.isFinite(value) ? numeral(`${spelling}D`) : cast(quoted(spelling), "DOUBLE");
  if (type.kind === "decimal") return numeral(spelling.includes(".") ? spelling : `${spelling}BD`);
  if (typeof value !== "string") return numeral(spelling);
  const isTimed = type.kind === "date" || type.kind === "timestamp";
  return isTimed ? atom(`${typeName(type)} ${quoteText(value)}`) : quoted(value);
}

export function parameter(placeholder: Sql, { type, list, nullable, wholeness }: Parameter): Sql {
  if (list) return placeholder;
  if (isNested(type)) return fromText(cast(placeholder, "STRING"), type);
  // Beside a real, a whole number past 2^53 would be rounded.
  if (wholeness !== undefined) return cast(placeholder, choice(wholeness, [atom("DOUBLE"), atom("BIGINT")]));
  // No cast suits every decimal, so the runtime binds one with the value's own digits. A null has no type.
  if (type.kind === "decimal" && type.scale === undefined) {
    // Spark puts the digits in place of the placeholder, where a second minus would start a comment.
    return nullable ? sql`COALESCE(${placeholder}, CAST(NULL AS DECIMAL(1, 0)))` : sql`(${placeholder})`;
  }
  return isTextual(type) && !nullable ? placeholder : cast(placeholder, typeName(type));
}

/** Through text, a FLOAT keeps the digits that it was given. Spark picks the branch before it reads a row. */
const asDouble = (value: string): string =>
  `IF(TYPEOF(${value}) = 'float', DOUBLE(STRING(${value})), DOUBLE(${value}))`;

/** The column may hold JSON's text, or be a VARIANT, a MAP, an ARRAY or a STRUCT. TO_JSON takes any of them in a list. */
function asJsonText(value: string): string {
  const inBrackets = `TO_JSON(ARRAY(${value}), ${KEEP_NULLS})`;
  const spelled = `REGEXP_EXTRACT(${inBrackets}, '(?s)^.(.*).$')`;
  return `CASE WHEN TYPEOF(${value}) LIKE 'string%' THEN STRING(${value}) WHEN ${value} IS NOT NULL THEN ${spelled} END`;
}

function storedScalar(value: string, { kind }: ScalarType): string {
  if (kind === "real") return asDouble(value);
  return kind === "json" ? asJsonText(value) : value;
}

export const field: Dialect["field"] = (reference, type, foreign) => {
  if (foreign && !isNested(type) && type.kind !== "json") {
    const value = cast(reference, typeName(type));
    return { ...value, bare: value };
  }
  // A stored object may have its fields in another order, or more of them.
  const texts = reshaping(type, { scalar: storedScalar, remakes: () => true });
  if (!texts.join("")) return reference;
  const value = within(texts, reference);
  return { ...value, bare: value };
};
