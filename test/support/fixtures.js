import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./app.js";

export const readFixture = (...path) => JSON.parse(readFileSync(join(ROOT, "fixtures", ...path), "utf8"));

const TYPES = readFixture("tables.json");

/** The fixture tables as `{ name: { columns, rows } }`, with each column as a schema declares it. */
export const FIXTURE_TABLES = Object.fromEntries(
  Object.entries(TYPES).map(([name, types]) => {
    const entries = Object.entries(types);
    const cell = (type, value) => (type.startsWith("timestamp") && value !== null ? new Date(value) : value);
    const declare = (type) => (type.endsWith("?") ? `${type.slice(0, -1)}().nullable()` : `${type}()`);
    const rows = readFixture("data", `${name}.json`).map((cells) =>
      Object.fromEntries(entries.map(([column, type], i) => [column, cell(type, cells[i])])),
    );
    return [name, { columns: Object.fromEntries(entries.map(([column, type]) => [column, declare(type)])), rows }];
  }),
);

export const SCHEMA_IMPORT =
  'import { table, text, uuid, integer, bigint, real, decimal, boolean, date, timestamp, enumOf, json, bytes } from "tidychain";';

export function schemaSource(tables = FIXTURE_TABLES) {
  const declarations = Object.entries(tables).map(([name, { columns }]) => {
    const lines = Object.entries(columns).map(([column, type]) => `  [${JSON.stringify(column)}]: ${type},`);
    return `export const ${name} = table("${name}", {\n${lines.join("\n")}\n});`;
  });
  return [SCHEMA_IMPORT, ...declarations].join("\n");
}
