// Lists and objects are JSON text here, as ClickHouse's arrays and tuples cannot be null.
import { columnsIn, type JsonName, type NestedName } from "../../plan/expr.js";
import type { Addition, Select } from "../../plan/select.js";
import { type ColumnType, isNested, isTextual } from "../../plan/types.js";
import type { AggregateSpelling, Dialect, Operand, Spelling } from "../../sql/dialect.js";
import { at, atom, fn, LEVEL, pieces, sql, type Sql } from "../../sql/text.js";
import { jsonTextMakers } from "../json-text.js";
import * as standard from "../standard.js";
import { itemTypeOf, operandOf, passingNulls } from "../standard.js";
import { dates } from "./dates.js";
import { texts } from "./text.js";
import { fromText, quoted } from "./types.js";

const inQuotes = (text: Sql): Sql => sql`concat('"', ${text}, '"')`;

function toJson(x: Sql, type: ColumnType): Sql {
  if (isTextual(type)) return sql`toJSONString(toString(${x}))`;
  switch (type.kind) {
    case "list":
    case "struct":
    case "json":
      return x;
    case "integer":
      return fn("toString", x);
    case "real":
      return sql`if(isInfinite(${x}), if(${x} > 0, '"Infinity"', '"-Infinity"'), toString(${x}))`;
    case "boolean":
      return sql`toString(toBool(${x}))`;
    case "timestamp":
      return inQuotes(sql`concat(replaceOne(toString(toDateTime64(${x}, 3, 'UTC')), ' ', 'T'), 'Z')`);
    case "bytes":
      return inQuotes(fn("concat", quoted("\\\\x"), fn("hex", x)));
    default:
      return inQuotes(fn("toString", x));
  }
}

const orNull = (json: Sql): Sql => sql`ifNull(${json}, 'null')`;
const member = (x: Operand): Sql => orNull(toJson(x, x.type));
const bracketed = (items: Sql): Sql => sql`concat('[', arrayStringConcat(${items}, ','), ']')`;
const mapped = (parameter: string, body: Sql, items: Sql): Sql =>
  fn("arrayMap", pieces([`${parameter} -> `, body]), items);

/** The JSON of a column that is an Array or a Tuple. `depth` keeps the parameters of lambdas apart. */
function nativeToJson(x: Sql, type: ColumnType, depth = 1): Sql {
  const own = `tc_${depth}`;
  if (type.kind === "list") return bracketed(mapped(own, nativeToJson(atom(own), type.item.type, depth + 1), x));
  if (type.kind !== "struct") return orNull(toJson(x, type));
  const entries = type.fields.flatMap((field, i) => [
    quoted(`${i ? "," : "{"}${JSON.stringify(field.name)}:`),
    nativeToJson(fn("tupleElement", x, quoted(field.name)), field.type, depth),
  ]);
  return fn("concat", ...entries, quoted("}"));
}

/** A table's column. The condition is a constant, so ClickHouse looks at one branch alone. */
export function nestedField(reference: Sql, type: ColumnType): Sql {
  const isText = sql`match(toTypeName(${reference}), '^(LowCardinality.|Nullable.)*String')`;
  return { ...sql`if(${isText}, ${reference}, ${nativeToJson(reference, type)})`, bare: reference };
}

/** A member, from its JSON, which is empty if there is none. */
function fromJson(given: Sql, type: ColumnType): Sql {
  const json = sql`nullIf(nullIf(${given}, ''), 'null')`;
  if (isNested(type) || type.kind === "json") return json;
  if (isTextual(type)) return fn("JSONExtractString", json);
  if (type.kind === "bytes") return sql`unhex(substring(JSONExtractString(${json}), 3))`;
  const text = sql`replaceAll(${json}, '"', '')`;
  return fromText(text, type.kind === "decimal" && type.scale === undefined ? { ...type, scale: 38 } : type);
}

const itemsOf = (list: Sql): Sql => sql`JSONExtractArrayRaw(ifNull(${list}, '[]'))`;
const itemIn = (name: string, list: Operand): Operand =>
  operandOf(fromJson(atom(name), itemTypeOf(list)), itemTypeOf(list));

export const unnest: Dialect["unnest"] = (list) => ({
  from: sql`ARRAY JOIN ${itemsOf(list)} AS tc_each, arrayEnumerate(${itemsOf(list)}) AS tc_place`,
  item: itemIn("tc_each", list),
  position: atom("toInt64(tc_place)"),
});

/** An ordered aggregate gets each row's position as its last argument. */
export const listOfValues: AggregateSpelling = ({ over }, x, ...others) => {
  const condition = others.find(({ type }) => type.kind === "boolean");
  const position = others.find(({ type }) => type.kind !== "boolean");
  const gathered = (value: Sql): Sql =>
    over(condition ? sql`groupArrayIf(${value}, ifNull(${condition}, FALSE))` : fn("groupArray", value));
  if (!position) return bracketed(gathered(member(x)));
  return bracketed(at(LEVEL.atom, sql`arraySort(${gathered(fn("tuple", position, member(x)))}).2`));
};

/** The functions of JSON take no argument that may be null. */
const memberAt = (x: Operand, key: Operand, type: ColumnType): Sql => {
  const step = key.type.kind === "text" ? sql`ifNull(${key}, '')` : sql`toInt64(ifNull(${key}, 0)) + 1`;
  return passingNulls(() => fromJson(sql`JSONExtractRaw(ifNull(${x}, ''), ${step})`, type))(key);
};

/** `equal` is the dialect's own. */
export const nested = (equal: Spelling): Record<NestedName, Spelling> => ({
  ...jsonTextMakers(member, quoted),
  widenNested: (x) => x,
  field: (object, name) => memberAt(object, name, standard.fieldOf(object, name).type),
  sequence(from, count, step, unit) {
    const item = standard.sequenceItem(atom("toInt64(tc_k)"), [from, step, unit], dates.addTime);
    const items = mapped("tc_k", member(item), sql`range(toUInt64(ifNull(${count}, 0)))`);
    return passingNulls(() => bracketed(items))(count);
  },
  listLength: (x) => sql`toInt64(JSONLength(${x}))`,
  itemAt: (x, position) => memberAt(x, position, itemTypeOf(x)),
  listIncludes: passingNulls((x, value) => {
    const test = sql`ifNull(${equal(itemIn("tc_item", x), value)}, FALSE)`;
    return fn("arrayExists", pieces(["tc_item -> ", test]), itemsOf(x));
  }),
  listJoin: passingNulls((x, separator) => {
    const text = standard.itemText(itemIn("tc_item", x), texts.toText);
    // arrayStringConcat takes only a constant separator, and leaves out nulls.
    const prefixed = mapped("tc_item", fn("concat", separator, text), itemsOf(x));
    return sql`substring(arrayStringConcat(${prefixed}), length(${separator}) + 1)`;
  }),
});

const JSON_TYPE = { kind: "json" } as const;
const NUMBERS = "'Int64', 'UInt64', 'Double'";

const ifKind = (x: Sql, kinds: string, value: Sql): Sql =>
  sql`if(toString(JSONType(ifNull(${x}, ''))) IN (${kinds}), ${value}, NULL)`;

export const json: Record<JsonName, Spelling> = {
  jsonKey: (x, key) => memberAt(x, key, JSON_TYPE),
  // A number picks a member of an object too.
  jsonItem: (x, position) => ifKind(x, "'Array'", memberAt(x, position, JSON_TYPE)),
  jsonLength: (x) => ifKind(x, "'Array'", sql`toInt64(JSONLength(${x}))`),
  jsonText: (x) => ifKind(x, "'String'", fn("JSONExtractString", x)),
  jsonInteger(x) {
    const real = fn("JSONExtractFloat", x);
    const whole = sql`if(${real} = floor(${real}), accurateCastOrNull(${real}, 'Int64'), NULL)`;
    return ifKind(x, NUMBERS, sql`coalesce(accurateCastOrNull(toInt128OrNull(${x}), 'Int64'), ${whole})`);
  },
  jsonReal: (x) => ifKind(x, NUMBERS, fn("JSONExtractFloat", x)),
  jsonBoolean: (x) => ifKind(x, "'Bool'", sql`toBool(JSONExtractBool(${x}))`),
};

/** ClickHouse 26.7 loses such a column where a window sorts by `nestedField` of it: "Unknown expression identifier". */
export const isWindowOverStoredList = (select: Select, { clause, computes = [] }: Addition): boolean =>
  clause === "window" &&
  columnsIn(computes.map((expr) => select.inline(expr))).some(
    ({ id, type }) => isNested(type) && select.owners.has(id) && !("body" in select.owners.get(id)!.source),
  );
