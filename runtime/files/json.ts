// JSON files: an array of objects, or one object after another.
import type { FileColumn, FileSpec } from "../contract/files.js";
import { jsonPointer } from "../contract/nested-sql.js";
import { quoteName, quoteText } from "../engines/storage.js";
import { fileError, fromText, misfitMessage } from "./convert.js";
import { openText, textOf } from "./decode.js";
import { literally } from "./find.js";
import { matchNames, mismatchOf } from "./names.js";
import type { Copier } from "./scratch.js";
import { type Ask, type Bind, type Reading, refuseFile, shown } from "./spec.js";

/** A JSON file in a form that DuckDB takes. */
export interface JsonFile {
  readonly path: string;
  readonly settings: string;
  /** All that its objects have, in the order that they first appear. */
  readonly keys: readonly string[];
  readonly isEmpty: boolean;
}

/** The objects of the file `$1`, each with its number from 1. */
const numbered = (settings: string): string =>
  `(SELECT json, row_number() OVER () AS record FROM read_json_objects($1, ${settings}))`;

export async function openJson(
  given: string,
  encoding: string | undefined,
  ask: Ask,
  copier: Copier,
): Promise<JsonFile> {
  const file = await openText(given, encoding);
  const isPlain = file.encoding === "utf-8" && !file.marked;
  let start = "";
  for await (const text of textOf(file)) if ((start = text.trimStart())) break;
  const format = start.startsWith("[") ? "array" : "unstructured";
  if (!isPlain) await copier.write(textOf(file));
  const path = isPlain ? given : copier.keep(format);
  const settings = `format = '${format}', compression = '${isPlain && file.gzipped ? "gzip" : "uncompressed"}', hive_partitioning = false`;
  const shapes = await ask(
    `SELECT json_type(json), json_keys(json)::JSON, min(record)::VARCHAR FROM ${numbered(settings)} GROUP BY ALL ORDER BY min(record)`,
    literally(path),
  );
  const stray = shapes.find(([type]) => type !== "OBJECT");
  if (stray) {
    refuseFile(
      `${given}, record ${stray[2] as string}`,
      "It must hold an array of objects, or one object on each line.",
    );
  }
  const keys = [...new Set(shapes.flatMap(([, names]) => JSON.parse(names as string) as string[]))];
  return { path, settings, keys, isEmpty: !shapes.length };
}

/** SQL for a column's value in an object, and for what is wrong with it: a message, or null. */
interface Cell {
  readonly value: string;
  readonly fault: string;
}

/** Takes the key from each object itself, as `read_json` would take keys that differ in case for one. */
function cellOf(column: FileColumn, key: string): Cell {
  const pointer = quoteText(jsonPointer(key));
  const text = `(json ->> ${pointer})`;
  const { value, fits } =
    column.type === "json" ? { value: `nullif(json -> ${pointer}, 'null')::JSON` } : fromText(column, text)!;
  const faults: string[] = [];
  if (!column.nullable) {
    const message = `the column ${shown(column.name)} has no value in a row. Declare it .nullable().`;
    faults.push(`WHEN ${text} IS NULL THEN ${quoteText(message)}`);
  }
  if (column.type === "decimal" || column.type === "bigint") {
    const digits = `length(trim(regexp_replace(${text}, '[.]|e.*', '', 'g'), '-0'))`;
    const advice = "A JSON number of so many digits is rounded when read. Write it in quotes.";
    faults.push(
      `WHEN json_type(json, ${pointer}) = 'DOUBLE' AND ${digits} > 15 THEN ${misfitMessage(column, text, advice)}`,
    );
  }
  if (fits) faults.push(`WHEN NOT (${fits}) THEN ${misfitMessage(column, text)}`);
  return { value, fault: faults.length ? `CASE ${faults.join(" ")} END` : "NULL::VARCHAR" };
}

/** For each column, its first fault and the record that has it. A query, which reads in parallel, cannot count those. */
async function firstFaults(file: JsonFile, cells: readonly Cell[], ask: Ask): Promise<(string | null)[]> {
  const items = cells.map(({ fault }) => `arg_min('record ' || record || ': ' || ${fault}, record)`);
  const [faults] = await ask(`SELECT ${items.join(", ")} FROM ${numbered(file.settings)}`, literally(file.path));
  return faults as (string | null)[];
}

export type JsonReading = Reading & { readonly file: JsonFile };

export async function examineJson(
  given: string,
  { columns, encoding }: FileSpec,
  ask: Ask,
  copier: Copier,
): Promise<JsonReading> {
  const bytes = columns.find(({ type }) => type === "bytes");
  if (bytes) refuseFile(given, `JSON has no way to write bytes. Declare the column ${shown(bytes.name)} text().`);
  const file = await openJson(given, encoding, ask, copier);
  const matches = matchNames(columns, file.keys);
  // A key that is optional may be in none of one file's objects.
  const needed = columns.filter(({ nullable }, index) => !file.isEmpty && (!nullable || matches[index]!.length));
  const mismatch = mismatchOf(needed, file.keys);
  if (mismatch) refuseFile(given, mismatch);
  const cells = columns.map((column, index) => cellOf(column, file.keys[matches[index]![0]!] ?? column.name));
  const faults = await firstFaults(file, cells, ask);
  const messages = faults.map((fault) => fault && `${given}, ${fault}`);
  // A fault fails only the queries that read its column. Its test stays in any case, as the file may change.
  const select = (paths: string, bind: Bind): string => {
    const items = cells.map(({ value, fault }, index) => {
      const message = messages[index];
      const error = fileError(message ? bind(message) : fault);
      return `CASE WHEN ${fault} IS NULL THEN ${value} ELSE ${error} END AS ${quoteName(columns[index]!.name)}`;
    });
    return `SELECT ${items.join(", ")} FROM read_json_objects(${paths}, ${file.settings})`;
  };
  return { file, path: file.path, key: JSON.stringify([cells, messages, file.settings]), select };
}

/** A key that no file has is more likely a slip in the declaration than a column of nulls. */
export function requireKeys(pattern: string, { columns }: FileSpec, files: readonly JsonFile[]): void {
  const keys = [...new Set(files.flatMap((file) => file.keys))];
  const absent = columns.filter((column) => !matchNames([column], keys)[0]!.length);
  if (absent.length && keys.length) refuseFile(pattern, mismatchOf(absent, keys)!);
}
