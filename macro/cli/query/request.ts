// The arguments of `tidychain query`.
import { extname } from "node:path";
import { parseArgs } from "node:util";
import type { FileOptions } from "../../../runtime/contract/files.js";
import { WRITTEN_FORMATS } from "../../../runtime/files/write/index.js";
import { FILE_FLAGS, FILE_FLAGS_HELP, fileOptionsOf } from "../file-flags.js";
import { isUrl } from "../session/sources.js";
import { UsageError } from "../usage.js";
import { PRINTED_FORMATS, type PrintedFormat } from "./formats.js";

export const HELP = `Runs the steps of a chain on a file or a table, and prints the rows.

Usage:
  tidychain query FILE [STEPS] [OPTIONS]
  tidychain query --url URL TABLE [STEPS] [OPTIONS]

FILE is a CSV, Parquet, JSON or .xlsx file, or a glob in quotes. With no STEPS, it shows a glimpse of the columns.

  tidychain query cars.csv 'count(cyl), arrange(desc(n))'

Options:
      --url URL          The database that has TABLE. STEPS can name its other tables too
  -f, --format NAME      ${PRINTED_FORMATS.join(", ")}. The default is table
  -o, --out FILE         Save the rows as .csv, .tsv, .json, .jsonl or .parquet, or a plot as .png, .svg or .html
      --sql              Print the SQL, and run nothing
      --write            Allow steps that write
      --keep-formulas    In CSV, put no ' before text that a spreadsheet would run
      --camel-case       Name tables and columns in camelCase
${FILE_FLAGS_HELP}
  -h, --help             Show this help

Exit code: 0 on success, 1 if the steps have errors or the query fails, 2 if the command could not start its work.`;

const OPTIONS = {
  url: { type: "string" },
  format: { type: "string", short: "f" },
  out: { type: "string", short: "o" },
  sql: { type: "boolean" },
  write: { type: "boolean" },
  "keep-formulas": { type: "boolean" },
  "camel-case": { type: "boolean" },
  ...FILE_FLAGS,
  help: { type: "boolean", short: "h" },
} as const;

export const PLOT_FORMATS = ["png", "svg", "html"];

export interface Request {
  /** A file's path, or with `url` a table's name. */
  readonly source: string;
  readonly steps: string;
  readonly url?: string;
  readonly format?: PrintedFormat;
  readonly out?: string;
  readonly showsSql: boolean;
  readonly mayWrite: boolean;
  readonly escapeFormulas: boolean;
  readonly camelCase: boolean;
  readonly fileOptions: FileOptions;
}

export const extensionOf = (path: string): string => extname(path).slice(1).toLowerCase();

function checkOut(out: string, format: string | undefined): void {
  const known = [...WRITTEN_FORMATS, ...PLOT_FORMATS];
  if (!known.includes(extensionOf(out))) {
    throw new UsageError(`--out takes a file that ends in one of .${known.join(", .")}.`);
  }
  if (format && format !== extensionOf(out)) throw new UsageError("With --out, the file's extension is the format.");
}

/** Gives nothing for --help. */
export function requestOf(args: string[]): Request | undefined {
  const { values: flags, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  if (flags.help) return undefined;
  const [source, steps = "", ...extra] = positionals;
  const { url, out } = flags;
  if (!source) throw new UsageError(url ? "Name a table." : "Name a file, or with --url a table.");
  if (extra.length) throw new UsageError("Put all the steps in one pair of quotes, as in 'count(cyl), head(3)'.");
  if (!url && isUrl(source)) throw new UsageError("Give a database's URL with --url, and then a table's name.");
  const format = PRINTED_FORMATS.find((name) => name === flags.format);
  if (out !== undefined) checkOut(out, flags.format);
  else if (flags.format !== undefined && !format) {
    throw new UsageError(`Unknown format '${flags.format}'. There are: ${PRINTED_FORMATS.join(", ")}.`);
  }
  if (flags.sql && out !== undefined) throw new UsageError("--sql runs nothing, so there is nothing for --out.");
  return {
    source,
    steps: steps.trim(),
    url,
    format,
    out,
    showsSql: Boolean(flags.sql),
    mayWrite: Boolean(flags.write),
    escapeFormulas: !flags["keep-formulas"],
    camelCase: Boolean(flags["camel-case"]),
    fileOptions: fileOptionsOf(flags),
  };
}
