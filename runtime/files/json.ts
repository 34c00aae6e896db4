// JSON files: an array of objects, or one object after another.
import { quoteName, quoteText } from "../engines/storage.js";
import { checked, fromText, required } from "./convert.js";
import { openText, textOf } from "./decode.js";
import { literally } from "./find.js";
import { matchNames, mismatchOf } from "./names.js";
import type { Save } from "./scratch.js";
import { type Ask, type FileColumn, type FileSpec, type Reading, refuseFile, shown } from "./spec.js";

/** A JSON file in a form that DuckDB takes. */
export interface JsonFile {
  readonly path: string;
  readonly settings: string;
  /** All that its objects have, in the order that they first appear. */
  readonly keys: readonly string[];
  readonly isEmpty: boolean;
}

export async function openJson(given: string, encoding: string | undefined, ask: Ask, save: Save): Promise<JsonFile> {
  const file = await openText(given, encoding);
  const isPlain = file.encoding === "utf-8" && !file.marked;
  const path = isPlain ? given : await save(textOf(file));
  let start = "";
  for await (const text of textOf(file)) if ((start = text.trimStart())) break;
  const format = start.startsWith("[") ? "array" : "unstructured";
  const settings = `format = '${format}', compression = '${isPlain && file.gzipped ? "gzip" : "uncompressed"}', hive_partitioning = false`;
  const shapes = await ask(
    `SELECT json_type(json), json_keys(json)::JSON FROM (SELECT json, row_number() OVER () AS n FROM read_json_objects($1, ${settings})) GROUP BY ALL ORDER BY min(n)`,
    literally(path),
  );
  if (shapes.some(([type]) => type !== "OBJECT")) {
    refuseFile(given, "It must hold an array of objects, or one object on each line.");
  }
  const keys = [...new Set(shapes.flatMap(([, names]) => JSON.parse(names as string) as string[]))];
  return { path, settings, keys, isEmpty: !shapes.length };
}

export const pointerTo = (key: string): string => `/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`;

/** Takes the key from each object itself, as `read_json` would take keys that differ in case for one. */
function valueOf(column: FileColumn, key: string): string {
  const pointer = quoteText(pointerTo(key));
  if (column.type === "json") return `nullif(json -> ${pointer}, 'null')::JSON`;
  const text = `(json ->> ${pointer})`;
  const value = fromText(column, text)!;
  if (column.type !== "decimal" && column.type !== "bigint") return value;
  const isExact = `json_type(json, ${pointer}) <> 'DOUBLE' OR length(trim(replace(${text}, '.', ''), '-0')) <= 15`;
  return checked(
    column,
    text,
    isExact,
    value,
    "A JSON number of so many digits is rounded when read. Write it in quotes.",
  );
}

export type JsonReading = Reading & { readonly file: JsonFile };

export async function examineJson(
  given: string,
  { columns, encoding }: FileSpec,
  ask: Ask,
  save: Save,
): Promise<JsonReading> {
  const bytes = columns.find(({ type }) => type === "bytes");
  if (bytes) refuseFile(given, `JSON has no way to write bytes. Declare the column ${shown(bytes.name)} text().`);
  const file = await openJson(given, encoding, ask, save);
  const matches = matchNames(columns, file.keys);
  // A key that is optional may be in none of one file's objects.
  const needed = columns.filter(({ nullable }, index) => !file.isEmpty && (!nullable || matches[index]!.length));
  const mismatch = mismatchOf(needed, file.keys);
  if (mismatch) refuseFile(given, mismatch);
  const items = columns.map((column, index) => {
    const value = valueOf(column, file.keys[matches[index]![0]!] ?? column.name);
    return `${required(column, value)} AS ${quoteName(column.name)}`;
  });
  const select = (paths: string): string =>
    `SELECT ${items.join(", ")} FROM read_json_objects(${paths}, ${file.settings})`;
  return { file, path: file.path, key: select(""), select };
}

/** A key that no file has is more likely a slip in the declaration than a column of nulls. */
export function requireKeys(pattern: string, { columns }: FileSpec, files: readonly JsonFile[]): void {
  const keys = [...new Set(files.flatMap((file) => file.keys))];
  const absent = columns.filter((column) => !matchNames([column], keys)[0]!.length);
  if (absent.length && keys.length) refuseFile(pattern, mismatchOf(absent, keys)!);
}
