// `file(...)`: looks at the files, and says how DuckDB is to read them. Only chains that have such a source import this.
import { TidychainError } from "../contract/errors.js";
import { type FileSpec, formatOf } from "../contract/files.js";
import type { FileReader } from "../engines/duckdb/files.js";
import { unlessAborted } from "../sessions/deadlines.js";
import { examineCsv, examineSheet } from "./csv/index.js";
import { findFiles, literally } from "./find.js";
import { examineJson, type JsonReading, requireKeys } from "./json.js";
import { withNestedColumns } from "./nested.js";
import { examineParquet } from "./parquet.js";
import { remembered } from "./scratch.js";
import { type Ask, type Bind, type Reading, refuseFile } from "./spec.js";

/** DuckDB's time to plan a union grows faster than its length. Files with yet other layouts are read from copies. */
const MAX_LAYOUTS = 16;

/** DuckDB names the record after the one that is malformed. */
const withTrueRecord = (message: string): string =>
  message.replace(
    /in file ".*", at byte \d+ in record\/value (\d+)/s,
    (_, next: string) => `in record ${Number(next) - 1}`,
  );

/** DuckDB's own complaints about a file, with the file's name. */
export const askingAbout =
  (path: string, ask: Ask): Ask =>
  (sql, ...values) =>
    ask(sql, ...values).catch((error: unknown) => {
      if (!(error instanceof TidychainError && error.code === "DATABASE")) throw error;
      return refuseFile(path, withTrueRecord(error.message));
    });

function examine(path: string, spec: FileSpec, given: Ask, signal?: AbortSignal): Promise<Reading | JsonReading> {
  const ask = askingAbout(path, given);
  const format =
    spec.format ??
    formatOf(path) ??
    refuseFile(path, 'Its name does not say what it is. Set $format to "csv", "parquet", "json" or "xlsx".');
  const purpose = JSON.stringify(spec);
  if (format === "csv" || format === "xlsx") {
    const examineText = format === "csv" ? examineCsv : examineSheet;
    return unlessAborted(
      remembered(path, purpose, (copier) => examineText(path, spec, copier)),
      signal,
    );
  }
  // These use the caller's connection, so they are waited for to the end.
  return remembered(path, purpose, (copier) =>
    format === "json" ? examineJson(path, spec, ask, copier) : examineParquet(path, spec, ask),
  );
}

/** A SELECT of the declared columns from all the files that `pattern` names. */
export async function selectFiles(
  pattern: string,
  spec: FileSpec,
  ask: Ask,
  bind: Bind,
  signal?: AbortSignal,
): Promise<string> {
  const groups: { reading: Reading; paths: string[] }[] = [];
  // Files of one layout are read together. Where order counts, only neighbours are.
  const groupOf = ({ key }: Reading): (typeof groups)[number] | undefined =>
    (spec.inOrder ? groups.slice(-1) : groups).find(({ reading }) => reading.key === key);
  const jsonFiles: JsonReading["file"][] = [];
  for (const path of await findFiles(pattern, askingAbout(pattern, ask))) {
    signal?.throwIfAborted();
    let reading = await examine(path, spec, ask, signal);
    if (reading.copied && groups.length >= MAX_LAYOUTS && !groupOf(reading)) {
      reading = await unlessAborted(reading.copied(), signal);
    }
    if ("file" in reading) jsonFiles.push(reading.file);
    if (!groupOf(reading)) groups.push({ reading, paths: [] });
    groupOf(reading)!.paths.push(literally(reading.path));
  }
  requireKeys(pattern, spec, jsonFiles);
  const selects = groups.map(({ reading, paths }) => reading.select(bind(paths), bind));
  return withNestedColumns(pattern, spec.columns, selects.join(" UNION ALL "));
}

export const fileReader: FileReader = { name: "TIDYCHAIN_FILE", select: selectFiles };
