// Postgres holds a list of plain values as an array, and any other list or object as JSON.
import { postgresArrayItem } from "../../../runtime/contract/nested-sql.js";
import type { JsonName, NestedName } from "../../plan/expr.js";
import { type ColumnType, isNumeric } from "../../plan/types.js";
import type { AggregateSpelling, Dialect, Operand, Spelling } from "../../sql/dialect.js";
import { at, atom, bareOf, fn, infix, joined, LEVEL, pieces, sql, type Sql } from "../../sql/text.js";
import * as standard from "../standard.js";
import { itemTypeOf, operandOf, passingNulls } from "../standard.js";
import { dates } from "./dates.js";
import { asInt4, cast, fromMemberText, quotedText, typeName, withType } from "./types.js";

/** A function takes at most 100 arguments. */
const MAX_ENTRIES = 50;

const isArray = ({ type }: { readonly type: ColumnType }): boolean => postgresArrayItem(type) !== undefined;

/** JavaScript would round these as JSON numbers. */
const goesAsText = ({ kind }: ColumnType): boolean => kind === "bigint" || kind === "decimal";

/** A value as TO_JSON and JSON_BUILD_OBJECT take it. */
function toJson(x: Operand): Sql {
  if (goesAsText(x.type)) return cast(x, "text");
  if (x.type.kind === "bytes") return sql`E'\\\\x' || ENCODE(${x}, 'hex')`;
  if (x.type.kind === "timestamp") return sql`(TO_JSON(${x} AT TIME ZONE 'UTC') #>> '{}') || 'Z'`;
  return isArray(x) && goesAsText(itemTypeOf(x)) ? cast(x, "text[]") : withType(x);
}

/** A table's column, which may be an array of any type that fits, a composite, json or jsonb. */
export function nestedField(reference: Sql, type: ColumnType): Sql {
  const item = postgresArrayItem(type);
  if (!item) return { ...fn("TO_JSON", reference), bare: fn("TO_JSONB", reference) };
  // A cast would read a timestamp with no zone in that of the session.
  const value =
    item.kind === "timestamp" ? fromMemberText(fn("TO_JSON", reference), type) : cast(reference, typeName(type));
  return { ...value, bare: reference };
}

export function nestedOutput(x: Operand): Sql {
  if (!isArray(x)) return cast(bareOf(x), "text");
  return cast(fn("TO_JSON", x.bare ?? toJson(x)), "text");
}

/** A value to write, as JSON_POPULATE_RECORD takes it. A column of timestamps with no zone would drop an offset. */
export function nestedAssigned(x: Operand): Sql {
  if (postgresArrayItem(x.type)?.kind !== "timestamp") return toJson(x);
  const item = toJson(operandOf(atom("tc_item"), itemTypeOf(x)));
  return sql`CASE WHEN ${x} IS NOT NULL THEN ARRAY(SELECT ${item} FROM UNNEST(${x}) AS tc_item) END`;
}

function memberAt(x: Operand, key: Sql, type: ColumnType): Sql {
  if (type.kind === "json") return sql`NULLIF((${bareOf(x)} -> ${key})::jsonb, 'null')`;
  return fromMemberText(sql`(${bareOf(x)} ->> ${key})`, type);
}

export const unnest: Dialect["unnest"] = (list, alias) => {
  const type = itemTypeOf(list);
  const given = atom(`${alias}.tc_item`);
  const from = (name: string): Sql =>
    sql`CROSS JOIN LATERAL ${fn(name, list)} WITH ORDINALITY AS ${alias} (tc_item, tc_position)`;
  const position = atom(`${alias}.tc_position`);
  if (isArray(list)) return { from: from("UNNEST"), item: given, position };
  if (type.kind === "json") {
    return { from: from("JSON_ARRAY_ELEMENTS"), item: sql`NULLIF(${given}::jsonb, 'null')`, position };
  }
  return { from: from("JSON_ARRAY_ELEMENTS_TEXT"), item: fromMemberText(given, type), position };
};

const arrayTypeOf = ({ type }: Operand): ColumnType => ({ kind: "list", item: { type, nullable: true } });

export const listOfValues: AggregateSpelling = (form, x, condition) => {
  const type = arrayTypeOf(x);
  if (!isArray({ type })) return sql`COALESCE(${standard.listCall("JSON_AGG", form, toJson(x), condition)}, '[]')`;
  return sql`COALESCE(${cast(standard.listCall("ARRAY_AGG", form, withType(x), condition), typeName(type))}, '{}')`;
};

function makeStruct(...args: Operand[]): Sql {
  const entries = standard.entriesOf(args).map(([name, value]) => joined([quotedText(name), toJson(value)]));
  if (entries.length <= MAX_ENTRIES) return fn("JSON_BUILD_OBJECT", ...entries);
  const parts: Sql[] = [];
  for (let start = 0; start < entries.length; start += MAX_ENTRIES) {
    parts.push(fn("JSONB_BUILD_OBJECT", ...entries.slice(start, start + MAX_ENTRIES)));
  }
  return cast(infix("||", LEVEL.concat, ...parts), "json");
}

const arrayOf = (items: readonly Sql[]): Sql => pieces(["ARRAY[", joined(items), "]"], LEVEL.atom);

/** `toText` is the dialect's own. */
export const nested = (toText: Spelling): Record<NestedName, Spelling> => ({
  makeList(...items) {
    const type = arrayTypeOf(items[0]!);
    if (isArray({ type })) return cast(arrayOf(items), typeName(type));
    return fn("TO_JSON", arrayOf(items.map((item) => (isArray(item) ? fn("TO_JSON", toJson(item)) : item))));
  },
  makeStruct,
  widenNested: (x, { type }) => cast(x, typeName(type)),
  field(object, name) {
    const field = standard.fieldOf(object, name);
    return memberAt(object, quotedText(field.name), field.type);
  },
  sequence(from, count, step, unit) {
    const item = standard.sequenceItem(atom("tc_k"), [{ ...from, ...withType(from) }, step, unit], dates.addTime);
    const items = sql`ARRAY(SELECT ${item} FROM GENERATE_SERIES(0, ${cast(count, "bigint")} - 1) AS tc_k)`;
    return passingNulls(() => cast(items, typeName(arrayTypeOf(from))))(count);
  },
  listLength: (x) => fn(isArray(x) ? "CARDINALITY" : "JSON_ARRAY_LENGTH", x),
  itemAt(x, position) {
    if (!isArray(x)) return memberAt(x, asInt4(position), itemTypeOf(x));
    // A stored array may start at any subscript, and a slice starts at 1.
    const items = x.expr.kind === "column" ? sql`((${x})[:])` : sql`(${x})`;
    return at(LEVEL.atom, sql`${items}[${asInt4(position)} + 1]`);
  },
  listIncludes(x, value) {
    // A GIN index serves @>, which takes only one type on both sides, and is false for a null value.
    if (!isNumeric(value.type) && !value.expr.nullable) {
      return infix("@>", LEVEL.compare, x, cast(arrayOf([value]), typeName(x.type)));
    }
    const test = infix("=", LEVEL.compare, value, sql`ANY(ARRAY_REMOVE(${x}, NULL))`);
    return value.expr.nullable ? sql`CASE WHEN ${value} IS NOT NULL THEN ${test} END` : test;
  },
  listJoin(x, separator) {
    const type = itemTypeOf(x);
    if (["text", "enum", "uuid", "integer", "bigint"].includes(type.kind)) return fn("ARRAY_TO_STRING", x, separator);
    const text = standard.itemText(operandOf(atom("tc_item"), type), toText);
    const texts = sql`ARRAY(SELECT ${text} FROM UNNEST(${x}) AS tc_item)`;
    return passingNulls(() => fn("ARRAY_TO_STRING", texts, separator))(x);
  },
});

const ifKind = (x: Sql, kind: string, value: Sql): Sql =>
  sql`CASE WHEN JSONB_TYPEOF(${x}) = '${kind}' THEN ${value} END`;

export const json: Record<JsonName, Spelling> = {
  jsonKey: (x, key) => sql`NULLIF(${x} -> ${withType(key)}, 'null')`,
  // jsonb takes any plain value for an array of one.
  jsonItem: (x, position) => ifKind(x, "array", sql`NULLIF(${x} -> ${asInt4(position)}, 'null')`),
  jsonLength: (x) => ifKind(x, "array", fn("JSONB_ARRAY_LENGTH", x)),
  jsonText: (x) => ifKind(x, "string", sql`${x} #>> '{}'`),
  jsonInteger(x) {
    const number = cast(x, "numeric");
    const fits = sql`${number} % 1 = 0 AND ${number} BETWEEN -9223372036854775808 AND 9223372036854775807`;
    return ifKind(x, "number", sql`CASE WHEN ${fits} THEN ${number}::bigint END`);
  },
  jsonReal: (x) => ifKind(x, "number", cast(x, "float8")),
  jsonBoolean: (x) => ifKind(x, "boolean", cast(x, "boolean")),
};
