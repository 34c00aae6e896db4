// DuckDB holds lists and objects in its own types, and makes JSON of them only for the result.
import { duckdbCastsJson, distinctFieldNames, jsonPointer } from "../../../runtime/contract/nested-sql.js";
import type { JsonName, NestedName } from "../../plan/expr.js";
import { type ColumnType, type StructType, TEXT, type Typed } from "../../plan/types.js";
import type { AggregateSpelling, Dialect, Operand, Spelling } from "../../sql/dialect.js";
import { at, atom, fn, joined, LEVEL, pieces, sql, type Sql } from "../../sql/text.js";
import * as standard from "../standard.js";
import { constantOf, itemTypeOf, operandOf, passingNulls } from "../standard.js";
import { dates } from "./dates.js";
import { alike } from "./decimals.js";
import { text } from "./text.js";
import { cast, quotedText, typeName } from "./types.js";

const listOf = (items: readonly Sql[]): Sql => pieces(["[", joined(items), "]"], LEVEL.atom);

const mapped = (list: Sql, parameter: string, body: Sql): Sql =>
  fn("LIST_TRANSFORM", list, pieces([`lambda ${parameter}: `, body]));

/** The type with text for each number that JavaScript, or DuckDB itself, would round when it reads the JSON. */
function withDigitsAsText(type: ColumnType): ColumnType {
  const ofMember = <Member extends Typed>(member: Member): Member => ({
    ...member,
    type: withDigitsAsText(member.type),
  });
  if (type.kind === "list") return { ...type, item: ofMember(type.item) };
  if (type.kind === "struct") return { ...type, fields: type.fields.map(ofMember) };
  return type.kind === "bigint" || type.kind === "decimal" ? TEXT : type;
}

/** `depth` keeps the parameters of lambdas apart. */
export function toJson(x: Sql, type: ColumnType, depth = 1): Sql {
  if (duckdbCastsJson(type)) {
    const exact = typeName(withDigitsAsText(type));
    return fn("TO_JSON", exact === typeName(type) ? x : cast(x, exact));
  }
  const own = `tc_${depth}`;
  if (type.kind === "list") return fn("TO_JSON", mapped(x, own, toJson(atom(own), type.item.type, depth + 1)));
  if (type.kind !== "struct") return sql`TO_JSON('\\x' || HEX(${x}))`;
  const names = distinctFieldNames(type);
  const entries = type.fields.flatMap((field, i) => [
    quotedText(field.name),
    toJson(fn("STRUCT_EXTRACT", atom(own), quotedText(names[i]!)), field.type, depth + 1),
  ]);
  const object = sql`CASE WHEN ${own} IS NOT NULL THEN ${fn("JSON_OBJECT", ...entries)} END`;
  return at(LEVEL.atom, sql`${mapped(listOf([x]), own, object)}[1]`);
}

/** In the select list, these take a twentieth of the time of an UNNEST in FROM. */
export const unnest: Dialect["unnest"] = (list) => ({
  item: fn("UNNEST", list),
  position: sql`GENERATE_SUBSCRIPTS(${list}, 1)`,
});

export const listOfValues: AggregateSpelling = (form, x, condition) =>
  sql`COALESCE(${standard.listCall("LIST", form, x, condition)}, [])`;

export const nested: Record<NestedName, Spelling> = {
  makeList: (...items) => listOf(alike(items)),
  makeStruct(...args) {
    const entries = standard.entriesOf(args);
    const names = distinctFieldNames({ fields: entries.map(([name, { type }]) => ({ name, type, nullable: true })) });
    const parts = entries.map(([, value], i) => pieces([quotedText(names[i]!), ": ", value]));
    return pieces(["{", joined(parts), "}"], LEVEL.atom);
  },
  widenNested: (x, { type }) => cast(x, typeName(type)),
  field(object, name) {
    const type = object.type as StructType;
    const index = type.fields.indexOf(standard.fieldOf(object, name));
    return fn("STRUCT_EXTRACT", object, quotedText(distinctFieldNames(type)[index]!));
  },
  sequence(from, count, step, unit) {
    // The arguments come in through an outer list, as a lambda can hold no subquery.
    const given = sql`{'tc_from': ${from}, 'tc_count': ${count}, 'tc_step': ${step}}`;
    const part = (name: string, type: ColumnType): Operand =>
      operandOf(atom(`STRUCT_EXTRACT(tc_seq, '${name}')`), type);
    const parts = [part("tc_from", from.type), part("tc_step", step.type), unit];
    const item = standard.sequenceItem(atom("tc_k"), parts, dates.addTime);
    const items = mapped(fn("RANGE", cast(part("tc_count", count.type), "BIGINT")), "tc_k", item);
    return at(LEVEL.atom, sql`${mapped(listOf([given]), "tc_seq", items)}[1]`);
  },
  listLength: (x) => fn("LEN", x),
  itemAt: (x, position) => sql`LIST_EXTRACT(${x}, ${position} + 1)`,
  listIncludes: (x, value) => fn("LIST_CONTAINS", x, value),
  listJoin: passingNulls((x, separator) => {
    const item = standard.itemText(operandOf(atom("tc_item"), itemTypeOf(x)), text.toText);
    const texts = itemTypeOf(x).kind === "text" ? x : mapped(x, "tc_item", item);
    // ARRAY_TO_STRING takes only a constant separator.
    if (constantOf(separator) !== undefined) return sql`COALESCE(ARRAY_TO_STRING(${texts}, ${separator}), '')`;
    const prefixed = mapped(texts, "tc_text", sql`${separator} || tc_text`);
    return sql`COALESCE(SUBSTRING(ARRAY_TO_STRING(${prefixed}, ''), LENGTH(${separator}) + 1), '')`;
  }),
};

const ifKind = (x: Sql, kinds: string, value: Sql): Sql =>
  sql`CASE WHEN JSON_TYPE(${x}) IN (${kinds}) THEN ${value} END`;

const memberAt = (x: Sql, path: Sql): Sql => sql`NULLIF(JSON_EXTRACT(${x}, ${path}), 'null')`;

export const json: Record<JsonName, Spelling> = {
  jsonKey(x, key) {
    const known = constantOf(key);
    const pointer =
      typeof known === "string"
        ? quotedText(jsonPointer(known))
        : sql`'/' || REPLACE(REPLACE(${key}, '~', '~0'), '/', '~1')`;
    // A pointer takes digits for a position too.
    const mayBePosition = typeof known !== "string" || /^\d/.test(known);
    return mayBePosition ? ifKind(x, "'OBJECT'", memberAt(x, pointer)) : memberAt(x, pointer);
  },
  jsonItem: (x, position) => memberAt(x, sql`'$[' || ${position} || ']'`),
  jsonLength: (x) => cast(fn("JSON_ARRAY_LENGTH", x), "BIGINT"),
  jsonText: (x) => ifKind(x, "'VARCHAR'", sql`JSON_EXTRACT_STRING(${x}, '$')`),
  jsonInteger(x) {
    const whole = sql`CASE WHEN ${x}::DOUBLE % 1 = 0 THEN TRY_CAST(${x} AS BIGINT) END`;
    return ifKind(x, "'BIGINT', 'UBIGINT', 'DOUBLE'", whole);
  },
  jsonReal: (x) => ifKind(x, "'BIGINT', 'UBIGINT', 'DOUBLE'", cast(x, "DOUBLE")),
  jsonBoolean: (x) => ifKind(x, "'BOOLEAN'", cast(x, "BOOLEAN")),
};
