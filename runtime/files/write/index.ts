import type { Query } from "../../contract/query.js";
import type { Database } from "../../database/database.js";
import type { CallOptions } from "../../database/options.js";
import { fail, kindOf } from "../../contract/errors.js";
import { fs } from "../builtins.js";
import { writeParquet } from "./parquet.js";
import { replaceFile } from "./replace.js";
import { type Columns, csvFormat, JSON_ARRAY, JSON_LINES, piecesOf, type Row, type TextFormat } from "./text.js";

export const WRITTEN_FORMATS = ["csv", "tsv", "json", "jsonl", "ndjson", "parquet"] as const;
export type WrittenFormat = (typeof WRITTEN_FORMATS)[number];

export interface WriteFileOptions extends CallOptions {
  /** By default, the path's extension. */
  readonly format?: WrittenFormat;
  /** In CSV, text that a spreadsheet would run as a formula gets a `'` before it, unless this is `false`. */
  readonly escapeFormulas?: boolean;
}

export function textFormatOf(format: WrittenFormat, columns: Columns, escapeFormulas: boolean): TextFormat {
  if (format === "csv" || format === "tsv") return csvFormat(columns, format === "csv" ? "," : "\t", escapeFormulas);
  return format === "json" ? JSON_ARRAY : JSON_LINES;
}

function formatFor(path: string, given: string | undefined): WrittenFormat {
  if (typeof path !== "string" || !/^[^\0]+$/.test(path)) {
    fail("BAD_OPTION", `\`writeFile\` takes a database, a chain and a file's path; got ${kindOf(path)}.`);
  }
  const name = given ?? /\.(\w+)$/.exec(path)?.[1]?.toLowerCase();
  const problem = given ? `There is no format "${given}"` : `The name "${path}" does not say what to write`;
  return (
    WRITTEN_FORMATS.find((format) => format === name) ??
    fail("BAD_OPTION", `${problem}. The formats are ${WRITTEN_FORMATS.join(", ")}.`)
  );
}

/**
 * Saves a chain's rows as CSV, JSON or Parquet, in constant memory, and gives their number. If it fails, the file
 * stays as it was. Parquet needs the package @duckdb/node-api, whatever the engine.
 *
 * @example
 * await writeFile(db, chain(orders, filter(year(placed) == 2024)), "orders.csv");
 */
export async function writeFile(
  db: Pick<Database, "stream">,
  query: Query,
  path: string,
  { format: given, escapeFormulas, ...options }: WriteFileOptions = {},
): Promise<number> {
  const format = formatFor(path, given);
  const stream = db.stream(query as Query<Row>, options);
  const { columns } = query.chain;
  let count = 0;
  async function* rows(): AsyncGenerator<Row> {
    for await (const row of stream) {
      count++;
      yield row;
    }
  }
  await replaceFile(path, (draft) => {
    if (format === "parquet") return writeParquet(draft, columns, rows(), options.signal);
    return fs().promises.writeFile(draft, piecesOf(rows(), textFormatOf(format, columns, escapeFormulas !== false)));
  });
  return count;
}
