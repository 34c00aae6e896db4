// How Postgres and DuckDB hold lists and objects, and make them from JSON. The dialects and `copyTo` must agree on it.
import { type ColumnType, isNested, membersOf, type ScalarType, type StructType } from "./column-types.js";
import { DUCKDB_TYPES, POSTGRES_TYPES } from "./type-names.js";

/** SQL to put around a value. Where it has more than two parts, the value goes between each two. */
export type Around = readonly string[];

const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;
const quoteText = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** The item type of a list that Postgres holds as an array. Its arrays cannot be ragged, so all else is JSON. */
export function postgresArrayItem(type: ColumnType): ScalarType | undefined {
  const item = type.kind === "list" ? type.item.type : undefined;
  return item && !isNested(item) && item.kind !== "json" ? item : undefined;
}

/** A computed list or object that is no array is json, which Postgres builds much faster than jsonb. */
export function postgresType(type: ColumnType): string {
  if (!isNested(type)) return POSTGRES_TYPES[type.kind];
  const item = postgresArrayItem(type);
  return item ? `${POSTGRES_TYPES[item.kind]}[]` : "json";
}

/** Converts a member of JSON, from the text that `->>` gives. That must need no parentheses. */
export function postgresFromJson(type: ColumnType): Around {
  const item = postgresArrayItem(type);
  if (item) {
    const items = `SELECT ${postgresFromJson(item).join("tc_member")} FROM JSON_ARRAY_ELEMENTS_TEXT(`;
    return ["CASE WHEN ", ` IS NOT NULL THEN ARRAY(${items}`, "::json) AS tc_members (tc_member)) END"];
  }
  // A time with no offset is in UTC, and not in the session's zone.
  if (type.kind === "timestamp") return ["REGEXP_REPLACE(", ", '(?<=[T ][0-9:.]+)$', 'Z')::timestamptz"];
  return ["", postgresType(type) === "text" ? "" : `::${postgresType(type)}`];
}

/** The most digits that a decimal of DuckDB has. */
export const DUCKDB_DIGITS = 38;
/** The scale for a decimal that needs a type before its digits are known. */
export const DUCKDB_OPEN_SCALE = 18;

export const duckdbDecimal = (scale: number, precision = DUCKDB_DIGITS): string =>
  `DECIMAL(${Math.min(precision, DUCKDB_DIGITS)}, ${Math.min(scale, DUCKDB_DIGITS)})`;

/** The names of a struct's fields in DuckDB and Spark, which find no empty name, and confuse two that differ only in case. */
export function distinctFieldNames({ fields }: Pick<StructType, "fields">): string[] {
  const isOdd = ({ name }: { name: string }, index: number): boolean =>
    !name || fields.some((other, i) => i !== index && other.name.toLowerCase() === name.toLowerCase());
  const coded = (name: string): string => `${name}_${[...name].map((each) => each.codePointAt(0)).join("_")}`;
  return fields.map((field, index) => (isOdd(field, index) ? coded(field.name) : field.name));
}

export function duckdbType(type: ColumnType): string {
  switch (type.kind) {
    case "decimal":
      return duckdbDecimal(type.scale ?? DUCKDB_OPEN_SCALE, type.precision);
    case "list":
      return `${duckdbType(type.item.type)}[]`;
    case "struct": {
      const names = distinctFieldNames(type);
      return `STRUCT(${type.fields.map((field, i) => `${quoteName(names[i]!)} ${duckdbType(field.type)}`).join(", ")})`;
    }
    default:
      return DUCKDB_TYPES[type.kind];
  }
}

/** Whether DuckDB's own conversions to and from JSON keep all of it. */
export function duckdbCastsJson(type: ColumnType): boolean {
  if (type.kind === "struct" && distinctFieldNames(type).some((name, i) => name !== type.fields[i]!.name)) return false;
  return type.kind !== "bytes" && membersOf(type).every((member) => duckdbCastsJson(member.type));
}

/** A key as a JSON pointer, in which no character has another meaning. */
export const jsonPointer = (key: string): string => `/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`;

/** Converts a value of DuckDB's type JSON. `depth` keeps the parameters of lambdas apart. */
export function duckdbFromJson(type: ColumnType, depth = 1): Around {
  if (type.kind === "json") return ["NULLIF(", ", 'null')"];
  if (type.kind === "bytes") return ["UNHEX(JSON_EXTRACT_STRING(", ", '$')[3:])"];
  if (!isNested(type)) return ["CAST(JSON_EXTRACT_STRING(", `, '$') AS ${duckdbType(type)})`];
  if (duckdbCastsJson(type)) return ["CAST(", ` AS ${duckdbType(type)})`];
  const own = `tc_${depth}`;
  if (type.kind === "list") {
    return [
      "LIST_TRANSFORM(CAST(",
      ` AS JSON[]), lambda ${own}: ${duckdbFromJson(type.item.type, depth + 1).join(own)})`,
    ];
  }
  const names = distinctFieldNames(type);
  const entries = type.fields.map((field, i) => {
    const member = `JSON_EXTRACT(${own}, ${quoteText(jsonPointer(field.name))})`;
    return `${quoteText(names[i]!)}: ${duckdbFromJson(field.type, depth + 1).join(member)}`;
  });
  return [
    "LIST_TRANSFORM([",
    `], lambda ${own}: CASE WHEN JSON_TYPE(${own}) <> 'NULL' THEN {${entries.join(", ")}} END)[1]`,
  ];
}
