// JSON is text, and is taken apart as a VARIANT. The functions that take a path cannot spell every key.
import type { JsonName } from "../../plan/expr.js";
import type { Spelling } from "../../sql/dialect.js";
import { sql, type Sql } from "../../sql/text.js";
import { named } from "../standard.js";
import { cast } from "./types.js";

const NUMBERS = "BIGINT|DECIMAL|DOUBLE";

const parsedAs = (x: Sql, type: string): Sql => sql`TRY_CAST(PARSE_JSON(${x}) AS ${type})`;

const asText = (member: Sql): Sql => sql`NULLIF(TO_JSON(${member}), 'null')`;

/** A cast would make a number of "1", and text of anything. */
const ifKind = (x: Sql, kinds: string, value: Sql): Sql =>
  sql`CASE WHEN SCHEMA_OF_VARIANT(PARSE_JSON(${x})) RLIKE '^(${kinds})' THEN ${value} END`;

export const json: Record<JsonName, Spelling> = {
  jsonKey: (x, key) => asText(sql`TRY_ELEMENT_AT(${parsedAs(x, "MAP<STRING, VARIANT>")}, ${key})`),
  jsonItem: (x, position) => asText(sql`GET(${parsedAs(x, "ARRAY<VARIANT>")}, ${cast(position, "INT")})`),
  jsonLength: named("JSON_ARRAY_LENGTH"),
  jsonText: (x) => ifKind(x, "STRING", parsedAs(x, "STRING")),
  jsonInteger: (x) =>
    ifKind(x, NUMBERS, sql`CASE WHEN ${parsedAs(x, "DOUBLE")} % 1 = 0 THEN ${parsedAs(x, "BIGINT")} END`),
  jsonReal: (x) => ifKind(x, NUMBERS, parsedAs(x, "DOUBLE")),
  jsonBoolean: (x) => ifKind(x, "BOOLEAN", parsedAs(x, "BOOLEAN")),
};
