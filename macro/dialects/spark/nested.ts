// Spark holds lists and objects in its own types, and makes JSON of them only for the result.
import { distinctFieldNames } from "../../../runtime/contract/nested-sql.js";
import { declaredFieldNames, KEEP_NULLS, reshaping } from "../../../runtime/contract/spark.js";
import type { NestedName } from "../../plan/expr.js";
import type { ScalarType, StructType } from "../../plan/types.js";
import type { AggregateSpelling, Dialect, Operand, Spelling } from "../../sql/dialect.js";
import { at, atom, fn, LEVEL, pieces, sql, type Sql } from "../../sql/text.js";
import * as standard from "../standard.js";
import { itemTypeOf, named, operandOf, passingNulls } from "../standard.js";
import { dates } from "./dates.js";
import { text } from "./text.js";
import { cast, quoted, within } from "./types.js";

const mapped = (list: Sql, parameters: string, body: Sql): Sql =>
  fn("TRANSFORM", list, pieces([`${parameters} -> `, body]));

/** A number that JavaScript would round goes in quotes. */
function forJson(value: string, { kind }: ScalarType): string {
  if (kind === "bigint" || kind === "decimal") return `CAST(${value} AS STRING)`;
  if (kind === "bytes") return `CONCAT('\\\\x', HEX(${value}))`;
  return kind === "json" ? `PARSE_JSON(${value})` : value;
}

const hasOddNames = (type: StructType): boolean =>
  distinctFieldNames(type).some((name, i) => name !== type.fields[i]!.name);

export function toJson(x: Operand): Sql {
  const texts = reshaping(x.type, { scalar: forJson, remakes: hasOddNames, namesOf: declaredFieldNames });
  return fn("TO_JSON", within(texts, x), atom(KEEP_NULLS));
}

export const unnest: Dialect["unnest"] = (list, alias) => ({
  from: sql`LATERAL VIEW POSEXPLODE(${list}) ${alias} AS tc_place, tc_each`,
  item: atom(`${alias}.tc_each`),
  position: atom(`(${alias}.tc_place + 1L)`),
});

/** COLLECT_LIST skips nulls and keeps no order, so each value goes in an object, after its row's position. */
export const listOfValues: AggregateSpelling = ({ over }, x, ...others) => {
  const condition = others.find(({ type }) => type.kind === "boolean");
  const position = others.find(({ type }) => type.kind !== "boolean");
  const entry = position ? sql`NAMED_STRUCT('place', ${position}, 'item', ${x})` : sql`NAMED_STRUCT('item', ${x})`;
  const entries = over(fn("COLLECT_LIST", condition ? sql`IF(${condition}, ${entry}, NULL)` : entry));
  return at(LEVEL.atom, sql`${position ? fn("SORT_ARRAY", entries) : pieces([entries])}.item`);
};

/** Spark widens a member by itself where it meets another. Arithmetic on it needs the new kind before that. */
function asWider(value: string, { kind }: ScalarType): string {
  if (kind === "real") return `DOUBLE(${value})`;
  return kind === "decimal" ? `COALESCE(${value}, CAST(NULL AS DECIMAL(1, 0)))` : value;
}

export const nested: Record<NestedName, Spelling> = {
  makeList: named("ARRAY"),
  makeStruct(...args) {
    const entries = standard.entriesOf(args);
    const names = distinctFieldNames({ fields: entries.map(([name, { type }]) => ({ name, type, nullable: true })) });
    return fn("NAMED_STRUCT", ...entries.flatMap(([, value], i) => [quoted(names[i]!), value]));
  },
  widenNested: (x, { type }) => within(reshaping(type, { scalar: asWider, remakes: () => true }), x),
  field(object, name) {
    const type = object.type as StructType;
    const index = type.fields.indexOf(standard.fieldOf(object, name));
    return at(LEVEL.atom, sql`${object}[${quoted(distinctFieldNames(type)[index]!)}]`);
  },
  // SEQUENCE counts down where it should be empty.
  sequence(from, count, step, unit) {
    const item = standard.sequenceItem(atom("CAST(tc_k AS BIGINT)"), [from, step, unit], dates.addTime);
    return mapped(fn("ARRAY_REPEAT", atom("0"), cast(count, "INT")), "(tc_zero, tc_k)", item);
  },
  listLength: named("ARRAY_SIZE"),
  itemAt: (x, position) => fn("GET", x, cast(position, "INT")),
  listIncludes: passingNulls((x, value) => sql`COALESCE(ARRAY_CONTAINS(${x}, ${value}), FALSE)`),
  listJoin(x, separator) {
    const item = standard.itemText(operandOf(atom("tc_item"), itemTypeOf(x)), text.toText);
    return fn("ARRAY_JOIN", itemTypeOf(x).kind === "text" ? x : mapped(x, "tc_item", item), separator);
  },
};
