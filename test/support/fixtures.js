import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./app.js";

export const readFixture = (...path) => JSON.parse(readFileSync(join(ROOT, "fixtures", ...path), "utf8"));

/** A value of a fixture, where a `Date` is ISO text and a bigint is as in "12n". */
export function revived(value) {
  if (Array.isArray(value)) return value.map(revived);
  if (value?.constructor === Object) {
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, revived(part)]));
  }
  if (typeof value !== "string") return value;
  if (/^-?\d+n$/.test(value)) return BigInt(value.slice(0, -1));
  return /^\d{4}-\d\d-\d\dT.*Z$/.test(value) ? new Date(value) : value;
}

function declare(type) {
  if (type.includes("(")) return type;
  return type.endsWith("?") ? `${type.slice(0, -1)}().nullable()` : `${type}()`;
}

const TYPES = readFixture("tables.json");

/** The fixture tables as `{ name: { columns, rows } }`, with each column as a schema declares it. */
export const FIXTURE_TABLES = Object.fromEntries(
  Object.entries(TYPES).map(([name, types]) => {
    const entries = Object.entries(types);
    const cell = (type, value) => (/^(timestamp|bigint)/.test(type) ? revived(value) : value);
    const rows = readFixture("data", `${name}.json`).map((cells) =>
      Object.fromEntries(entries.map(([column, type], i) => [column, cell(type, cells[i])])),
    );
    return [name, { columns: Object.fromEntries(entries.map(([column, type]) => [column, declare(type)])), rows }];
  }),
);

export const SCHEMA_IMPORT =
  'import { table, text, uuid, integer, bigint, real, decimal, boolean, date, timestamp, enumOf, json, bytes, struct } from "tidychain";';

export function schemaSource(tables = FIXTURE_TABLES) {
  const declarations = Object.entries(tables).map(([name, { columns, options }]) => {
    const lines = Object.entries(columns).map(([column, type]) => `  [${JSON.stringify(column)}]: ${type},`);
    return `export const ${name} = table("${name}", {\n${lines.join("\n")}\n}${options ? `, ${options}` : ""});`;
  });
  return [SCHEMA_IMPORT, ...declarations].join("\n");
}
