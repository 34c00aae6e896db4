// Lists and objects are JSON text here. MariaDB has no other JSON, and MySQL's type would round a decimal.
import type { JsonName, NestedName } from "../../plan/expr.js";
import type { ColumnType } from "../../plan/types.js";
import type { AggregateSpelling, Dialect, Operand, Spelling } from "../../sql/dialect.js";
import { atom, fn, pieces, sql, type Sql } from "../../sql/text.js";
import { jsonTextMakers } from "../json-text.js";
import * as standard from "../standard.js";
import { constantOf, itemTypeOf, operandOf, passingNulls } from "../standard.js";
import { dates } from "./dates.js";
import { signed } from "./numbers.js";
import { toText } from "./to-text.js";
import { cast, quotedText, typed, WIDEST_DECIMAL } from "./types.js";

/** Text in the session's exact collation. */
const asText = (x: Sql): Sql => cast(x, "CHAR");

function toJson(x: Operand): Sql {
  switch (x.type.kind) {
    case "list":
    case "struct":
    case "json":
    case "real":
      return asText(x);
    case "integer":
      return asText(signed(x));
    case "boolean":
      return sql`ELT(${x} + 1, 'false', 'true')`;
    case "date":
      return sql`DATE_FORMAT(${x}, '"%Y-%m-%d"')`;
    case "timestamp":
      return sql`DATE_FORMAT(${x}, '"%Y-%m-%dT%H:%i:%s.%fZ"')`;
    case "bytes":
      return fn("CONCAT", quotedText('"\\\\x'), asText(fn("HEX", x)), quotedText('"'));
    default:
      return asText(fn("JSON_QUOTE", asText(x)));
  }
}

const member = (x: Operand): Sql =>
  standard.isCallOf(x, "makeList", "makeStruct") ? x : sql`COALESCE(${toJson(x)}, 'null')`;

/** A member, from its JSON. */
function fromJson(given: Sql, type: ColumnType): Sql {
  const json = sql`NULLIF(${asText(given)}, 'null')`;
  const text = asText(fn("JSON_UNQUOTE", json));
  switch (type.kind) {
    case "list":
    case "struct":
    case "json":
      return json;
    case "boolean":
      return sql`${json} IN ('true', '1')`;
    case "bytes":
      return sql`UNHEX(SUBSTRING(${text}, 3))`;
    case "timestamp":
      return sql`CAST(TRIM(TRAILING 'Z' FROM ${text}) AS DATETIME(6))`;
    default:
      return { ...typed(text, type), bare: undefined };
  }
}

const memberAt = (x: Sql, path: Sql, type: ColumnType): Sql => fromJson(fn("JSON_EXTRACT", x, path), type);

const pathTo = (key: string): Sql => quotedText(`$.${JSON.stringify(key)}`);

const pathAt = (position: Operand): Sql =>
  constantOf(position) === undefined ? sql`CONCAT('$[', ${position}, ']')` : quotedText(`$[${constantOf(position)}]`);

/** MySQL 8.4 can refuse a bare column of a CTE here ("Incorrect arguments to JSON_TABLE"), so COALESCE wraps the list. */
const itemsOf = (list: Sql, alias: string): Sql =>
  sql`JSON_TABLE(COALESCE(${list}), '$[*]' COLUMNS (tc_position FOR ORDINALITY, tc_item JSON PATH '$')) AS ${alias}`;

/** In a semi join, MySQL 8.4 takes a subquery for constant if it reads the row only in JSON_TABLE, so WHERE reads it too. */
const fromItems = (list: Sql): Sql =>
  pieces([" FROM ", itemsOf(list, "tc_items"), " WHERE ", standard.postfix(list, "IS NOT NULL")]);

const itemIn = (alias: string, list: Operand): Operand =>
  operandOf(fromJson(atom(`${alias}.tc_item`), itemTypeOf(list)), itemTypeOf(list));

export const unnest: Dialect["unnest"] = (list, alias) => ({
  from: pieces(["CROSS JOIN ", itemsOf(list, alias)]),
  item: itemIn(alias, list),
  position: cast(atom(`${alias}.tc_position`), "SIGNED"),
});

/** MySQL's JSON_ARRAYAGG takes no order. A text past the server's limit is null, which must not pass for empty. */
export const listOfValues: AggregateSpelling = ({ orderBy }, x, condition) => {
  const value = condition ? sql`IF(${condition}, ${member(x)}, NULL)` : member(x);
  const count = condition ? sql`COUNT(IF(${condition}, 1, NULL))` : atom("COUNT(*)");
  const items = fn("GROUP_CONCAT", pieces([value, orderBy, " SEPARATOR ','"]));
  return sql`IF(${count} = 0, '[]', CONCAT('[', ${items}, ']'))`;
};

export const nested: Record<NestedName, Spelling> = {
  ...jsonTextMakers(member, quotedText),
  widenNested: (x) => x,
  field(object, name) {
    const field = standard.fieldOf(object, name);
    return memberAt(object, pathTo(field.name), field.type);
  },
  sequence(from, count, step, unit) {
    const position = sql`CAST(tc_steps.tc_k AS SIGNED) - 1`;
    const item = toJson(standard.sequenceItem(position, [from, step, unit], dates.addTime));
    const zeros = sql`CONCAT('[', REPEAT('0,', ${count} - 1), '0]')`;
    const steps = sql`JSON_TABLE(${zeros}, '$[*]' COLUMNS (tc_k FOR ORDINALITY))`;
    const items = sql`(SELECT GROUP_CONCAT(${item} ORDER BY tc_steps.tc_k SEPARATOR ',') FROM ${steps} AS tc_steps)`;
    return sql`CASE SIGN(${count}) WHEN 0 THEN '[]' WHEN 1 THEN CONCAT('[', ${items}, ']') END`;
  },
  listLength: (x) => fn("JSON_LENGTH", x),
  itemAt: (x, position) => memberAt(x, pathAt(position), itemTypeOf(x)),
  listIncludes: passingNulls((x, value) => {
    const sought = value.type.kind === "text" ? asText(value) : value;
    const count = pieces([
      "(SELECT ",
      sql`COUNT(IF(${itemIn("tc_items", x)} = ${sought}, 1, NULL))`,
      fromItems(x),
      ")",
    ]);
    return pieces([count, " > 0"]);
  }),
  listJoin: passingNulls((x, separator) => {
    // SEPARATOR takes only a literal.
    const prefixed = fn("CONCAT", asText(separator), standard.itemText(itemIn("tc_items", x), toText));
    const texts = pieces([
      "(SELECT GROUP_CONCAT(",
      prefixed,
      " ORDER BY tc_items.tc_position SEPARATOR '')",
      fromItems(x),
      ")",
    ]);
    return sql`COALESCE(SUBSTRING(${texts}, CHAR_LENGTH(${separator}) + 1), '')`;
  }),
};

const JSON_TYPE = { kind: "json" } as const;
const NUMBERS = "'INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL'";

const ifKind = (x: Sql, kinds: string, value: Sql): Sql =>
  sql`CASE WHEN ${asText(fn("JSON_TYPE", x))} IN (${kinds}) THEN ${value} END`;

export const json: Record<JsonName, Spelling> = {
  jsonKey(x, key) {
    const known = constantOf(key);
    const path = typeof known === "string" ? pathTo(known) : sql`CONCAT('$.', ${toJson(key)})`;
    return memberAt(x, path, JSON_TYPE);
  },
  // A path takes any other value for an array of one.
  jsonItem: (x, position) => ifKind(x, "'ARRAY'", memberAt(x, pathAt(position), JSON_TYPE)),
  jsonLength: (x) => ifKind(x, "'ARRAY'", fn("JSON_LENGTH", x)),
  jsonText: (x) => ifKind(x, "'STRING'", asText(fn("JSON_UNQUOTE", x))),
  jsonInteger(x) {
    const number = cast(asText(x), WIDEST_DECIMAL);
    const fits = sql`${number} % 1 = 0 AND ${number} BETWEEN -9223372036854775808 AND 9223372036854775807`;
    return ifKind(x, NUMBERS, sql`IF(${fits}, ${number} DIV 1, NULL)`);
  },
  jsonReal: (x) => ifKind(x, NUMBERS, cast(asText(x), "DOUBLE")),
  jsonBoolean: (x) => sql`CASE TRIM(${asText(x)}) WHEN 'true' THEN TRUE WHEN 'false' THEN FALSE END`,
};
