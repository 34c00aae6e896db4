// SQLite holds lists and objects as JSON text, in the form that runtime/compiled/nested-checks.ts describes.
import type { JsonName, NestedName } from "../../plan/expr.js";
import type { ColumnType } from "../../plan/types.js";
import { type AggregateSpelling, type Dialect, type Operand, type Spelling, Unsupported } from "../../sql/dialect.js";
import { at, atom, fn, LEVEL, pieces, sql, type Sql } from "../../sql/text.js";
import * as standard from "../standard.js";
import { constantOf, isCallOf, itemTypeOf, operandOf, passingNulls, singleQuoted } from "../standard.js";
import { dates } from "./dates.js";

/** A function takes at most 1,000 arguments. */
const MAX_ITEMS = 1000;

/** A value as JSON_ARRAY and JSON_OBJECT take it. */
function toJson(x: Operand): Sql {
  switch (x.type.kind) {
    case "list":
    case "struct":
    case "json":
      return isCallOf(x, "makeList", "makeStruct") ? x : fn("JSON", x);
    case "boolean":
      return sql`JSON(CASE ${x} WHEN 1 THEN 'true' WHEN 0 THEN 'false' ELSE ${x} END)`;
    case "bigint":
      return sql`CAST(${x} AS TEXT)`;
    case "real":
      // Before SQLite 3.53, JSON keeps 15 digits of a real. QUOTE keeps all.
      return sql`JSON(NULLIF(QUOTE(${x}), 'NULL'))`;
    case "bytes":
      return sql`'\\x' || HEX(${x}) || IIF(${x} IS NULL, NULL, '')`;
    default:
      return x;
  }
}

/** A member, from the value that SQLite makes of it, and from its JSON text, which keeps all of a number's digits. */
function fromJson(value: Sql, json: Sql, type: ColumnType): Sql {
  switch (type.kind) {
    case "json":
      return sql`NULLIF(${json}, 'null')`;
    case "decimal":
      return sql`TRIM(NULLIF(${json}, 'null'), '"')`;
    case "bigint":
      return sql`CAST(${value} AS NUMERIC)`;
    case "real":
      return sql`CASE ${value} WHEN 'Infinity' THEN 9e999 WHEN '-Infinity' THEN -9e999 ELSE CAST(${value} AS REAL) END`;
    case "bytes":
      return sql`UNHEX(SUBSTR(${value}, 3))`;
    default:
      return value;
  }
}

const memberAt = (x: Sql, path: Sql, type: ColumnType): Sql =>
  fromJson(at(LEVEL.concat, sql`${x} ->> ${path}`), at(LEVEL.concat, sql`${x} -> ${path}`), type);

/** In SQLite 3.45 a quote ends a key, even after a backslash, so it goes by its number. */
function pathTo(key: string): Sql {
  const escaped = JSON.stringify(key).slice(1, -1).replaceAll('\\"', "\\u0022");
  return singleQuoted(`$."${escaped}"`);
}

/** The item in a row of JSON_EACH. */
function itemIn(alias: string, type: ColumnType): Operand {
  const asWritten = `${alias}.type IN ('real', 'true', 'false')`;
  const json = atom(`IIF(${asWritten}, ${alias}.json -> ${alias}.fullkey, JSON_QUOTE(${alias}.value))`);
  return operandOf(fromJson(atom(`${alias}.value`), json, type), type);
}

export const unnest: Dialect["unnest"] = (list, alias) => ({
  from: sql`CROSS JOIN JSON_EACH(${list}) AS ${alias}`,
  item: itemIn(alias, itemTypeOf(list)),
  position: at(LEVEL.add, atom(`${alias}.key + 1`)),
});

export const listOfValues: AggregateSpelling = (form, x, condition) =>
  standard.listCall("JSON_GROUP_ARRAY", form, toJson(x), condition);

/** `equal` and `toText` are the dialect's own. */
export const nested = (equal: Spelling, toText: Spelling): Record<NestedName, Spelling> => ({
  makeList(...items) {
    if (items.length > MAX_ITEMS) throw new Unsupported(`a list of more than ${MAX_ITEMS} items that are written out`);
    return fn("JSON_ARRAY", ...items.map(toJson));
  },
  makeStruct: (...args) =>
    fn("JSON_OBJECT", ...standard.entriesOf(args).flatMap(([name, value]) => [singleQuoted(name), toJson(value)])),
  widenNested: (x) => x,
  field(object, name) {
    const field = standard.fieldOf(object, name);
    return memberAt(object, pathTo(field.name), field.type);
  },
  sequence(from, count, step, unit) {
    const item = toJson(standard.sequenceItem(atom("tc_k"), [from, step, unit], dates.addTime));
    const steps = sql`(SELECT 0, ${count} UNION ALL SELECT tc_k + 1, tc_count FROM tc_steps WHERE tc_k + 1 < tc_count)`;
    const items = sql`IIF(MAX(tc_count) IS NULL, NULL, JSON_GROUP_ARRAY(${item}) FILTER (WHERE tc_k < tc_count))`;
    return sql`(WITH RECURSIVE tc_steps (tc_k, tc_count) AS ${steps} SELECT ${items} FROM tc_steps)`;
  },
  listLength: (x) => fn("JSON_ARRAY_LENGTH", x),
  itemAt: (x, position) => memberAt(x, position, itemTypeOf(x)),
  listIncludes: passingNulls((x, value) => {
    const found = equal(itemIn("tc_items", itemTypeOf(x)), value);
    return pieces(["EXISTS ", sql`(SELECT 1 FROM JSON_EACH(${x}) AS tc_items WHERE ${found})`], LEVEL.atom);
  }),
  listJoin: passingNulls((x, separator) => {
    const text = standard.itemText(itemIn("tc_items", itemTypeOf(x)), toText);
    return sql`(SELECT COALESCE(GROUP_CONCAT(${text}, ${separator} ORDER BY tc_items.key), '') FROM JSON_EACH(${x}) AS tc_items)`;
  }),
});

const JSON_TYPE = { kind: "json" } as const;

const ifNumber = (x: Sql, value: Sql): Sql => sql`CASE WHEN JSON_TYPE(${x}) IN ('integer', 'real') THEN ${value} END`;

export const json: Record<JsonName, Spelling> = {
  jsonKey(x, key) {
    const known = constantOf(key);
    if (typeof known === "string") return memberAt(x, pathTo(known), JSON_TYPE);
    return memberAt(x, sql`'$."' || REPLACE(REPLACE(${key}, '\\', '\\\\'), '"', '\\u0022') || '"'`, JSON_TYPE);
  },
  jsonItem: (x, position) => memberAt(x, position, JSON_TYPE),
  jsonLength: (x) => fn("JSON_ARRAY_LENGTH", x),
  jsonText: (x) => sql`CASE WHEN JSON_TYPE(${x}) = 'text' THEN ${x} ->> '$' END`,
  jsonInteger(x) {
    const whole = sql`CAST(${x} ->> '$' AS INTEGER)`;
    return ifNumber(x, sql`IIF(${x} ->> '$' = ${whole}, ${whole}, NULL)`);
  },
  jsonReal: (x) => ifNumber(x, sql`CAST(${x} ->> '$' AS REAL)`),
  jsonBoolean: (x) => sql`CASE JSON_TYPE(${x}) WHEN 'true' THEN 1 WHEN 'false' THEN 0 END`,
};
