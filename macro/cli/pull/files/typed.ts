// Declarations for Parquet and JSON files, whose values come with types.
import type { FileOptions } from "../../../../runtime/contract/files.js";
import { jsonPointer } from "../../../../runtime/contract/nested-sql.js";
import { quoteName } from "../../../../runtime/engines/storage.js";
import { literally } from "../../../../runtime/files/find.js";
import { type JsonFile, openJson } from "../../../../runtime/files/json.js";
import { describeParquet } from "../../../../runtime/files/parquet.js";
import { remembered } from "../../../../runtime/files/scratch.js";
import { type Ask, shown } from "../../../../runtime/files/spec.js";
import type { ColumnType } from "../../../../runtime/schema/column.js";
import { typeOfDuckdb } from "../duckdb-types.js";
import { fileColumn, type FoundFile } from "./found.js";
import { fitsReal } from "./numbers.js";

const SAFE = Number.MAX_SAFE_INTEGER;

/** Most writers mark every column as nullable and every integer as 64 bits, so the values are asked. */
export async function inspectParquet(paths: readonly string[], given: FileOptions, ask: Ask): Promise<FoundFile> {
  const described = await describeParquet(paths[0]!, ask);
  const facts = described.flatMap(([name, type]) => [
    `count(${quoteName(name)}) < count(*)`,
    type === "BIGINT" ? `bool_and(${quoteName(name)} BETWEEN -${SAFE} AND ${SAFE})` : "false",
  ]);
  const source = "read_parquet($1::JSON::VARCHAR[], union_by_name = true)";
  const [found] = await ask(`SELECT ${facts.join(", ")} FROM ${source}`, JSON.stringify(paths.map(literally)));
  const columns = described.map(([name, type], index) =>
    fileColumn(name, typeOfDuckdb(found![2 * index + 1] ? "INTEGER" : type), found![2 * index] === true, type),
  );
  const all = await ask(`DESCRIBE FROM ${source}`, JSON.stringify(paths.map(literally)));
  const others = all.map(([name]) => name as string).filter((name) => !columns.some((column) => column.name === name));
  const notes = others.map((name) => `The column ${shown(name)} is left out, as the first file lacks it.`);
  return { columns, options: given, notes };
}

const KINDS = `
SELECT DISTINCT CASE
  WHEN text IS NULL THEN 'null'
  WHEN kind = 'BOOLEAN' THEN 'boolean'
  WHEN kind IN ('BIGINT', 'UBIGINT') AND abs(text::HUGEINT) <= ${SAFE} THEN 'integer'
  WHEN kind IN ('BIGINT', 'UBIGINT') AND try_cast(text AS BIGINT) IS NOT NULL THEN 'bigint'
  WHEN kind = 'DOUBLE' THEN 'real'
  WHEN kind IN ('OBJECT', 'ARRAY') THEN 'json'
  WHEN regexp_full_match(text, '\\d{4}-\\d\\d-\\d\\d') AND try_cast(text AS DATE) IS NOT NULL THEN 'date'
  WHEN regexp_full_match(text, '.{10}[T ]\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?(Z|[+-]\\d\\d(:?\\d\\d)?)?')
    AND try_cast(text AS TIMESTAMPTZ) IS NOT NULL THEN 'timestamp'
  ELSE 'text' END`;

/** The kinds of value that each type takes. The first that takes all of a key's values is its type. */
const TAKES: readonly (readonly ColumnType[])[] = [
  ["text"],
  ["boolean"],
  ["integer"],
  ["bigint", "integer"],
  ["real", "integer"],
  ["date"],
  ["timestamp", "date"],
  ["text", "date", "timestamp"],
];

/** A key and its number, if that has many digits or a long exponent. */
const LONG_NUMBER = String.raw`"((?:[^"\\]|\\.)*)"\s*:\s*(-?(?:[\d.]{16,}(?:[eE][+-]?\d+)?|[\d.]+[eE][+-]?\d{3,}))`;

/** For each key, a number that a real would change. The text is searched, as DuckDB's parser has rounded it already. */
async function roundedNumbers(files: readonly JsonFile[], ask: Ask): Promise<Map<string, string>> {
  const rounded = new Map<string, string>();
  for (const { path, settings } of files) {
    const pairs = `SELECT unnest(regexp_extract_all(json, $2, 1)) AS key, unnest(regexp_extract_all(json, $2, 2)) AS number FROM read_json_objects($1, ${settings})`;
    const suspects = `SELECT key, min(number, 100)::JSON FROM (${pairs}) WHERE number IS DISTINCT FROM try_cast(number AS DOUBLE)::VARCHAR GROUP BY key`;
    for (const [key, numbers] of await ask(suspects, literally(path), LONG_NUMBER)) {
      const number = (JSON.parse(numbers as string) as string[]).find((each) => !fitsReal(each));
      if (number) rounded.set(JSON.parse(`"${key as string}"`) as string, number);
    }
  }
  return rounded;
}

export async function inspectJson(paths: readonly string[], given: FileOptions, ask: Ask): Promise<FoundFile> {
  const files = [];
  for (const path of paths) {
    files.push(await remembered(path, "pull", (copier) => openJson(path, given.encoding, ask, copier)));
  }
  const rounded = await roundedNumbers(files, ask);
  const columns = [];
  for (const key of new Set(files.flatMap(({ keys }) => keys).filter(Boolean))) {
    const kinds = new Set<string>();
    for (const { path, settings } of files) {
      const cells = `SELECT json_type(json, $2) AS kind, json ->> $2 AS text FROM read_json_objects($1, ${settings})`;
      for (const [kind] of await ask(`${KINDS} FROM (${cells})`, literally(path), jsonPointer(key))) {
        kinds.add(kind as string);
      }
    }
    const nullable = kinds.delete("null");
    const [type = "json"] = TAKES.find((taken) => [...kinds].every((kind) => taken.includes(kind as ColumnType))) ?? [];
    const flags = [
      (type === "real" || type === "json") &&
        rounded.has(key) &&
        `${rounded.get(key)} is rounded. To keep its digits, write it in quotes and declare it decimal() or text()`,
      type === "json" && kinds.size > 1 && `it mixes values of the types ${[...kinds].sort().join(" and ")}`,
    ];
    columns.push(fileColumn(key, { spec: { type }, flag: flags.filter(Boolean).join("; ") || undefined }, nullable));
  }
  const hasEmptyKey = files.some(({ keys }) => keys.includes(""));
  return { columns, options: given, notes: hasEmptyKey ? ['The key "" is left out, as a column needs a name.'] : [] };
}
