// DuckDB is told everything about a CSV and guesses nothing, as its guesses come from a sample and fail silently.
import type { FileColumn, FileSpec } from "../../contract/files.js";
import { typeName } from "../../engines/duckdb/types.js";
import { quoteName } from "../../engines/storage.js";
import { openText, type TextFile } from "../decode.js";
import { type Copier, remembered } from "../scratch.js";
import { allNullMarks, type Reading, refuseFile } from "../spec.js";
import { openSheet, sheetOptions } from "../xlsx.js";
import { cellReader, conventionsOf } from "./cells.js";
import { cleanNewline } from "./clean.js";
import { Misfit } from "./convention.js";
import { cleanCopy } from "./copy.js";
import { candidatesIn, headOf, type Layout, layoutOf } from "./layout.js";
import { parseNumber } from "./numbers.js";
import { parserOf } from "./records.js";

interface Form extends Pick<Layout, "delimiter" | "width" | "positions"> {
  readonly nulls: readonly string[];
  readonly settings: string;
}

function readingOf(path: string, columns: readonly FileColumn[], form: Form): Reading {
  const { delimiter, width, positions, nulls, settings } = form;
  const types = Array.from({ length: width }, (_, position) => {
    const column = columns[positions.indexOf(position)];
    return `c${position}: '${column ? typeName(column) : "VARCHAR"}'`;
  });
  // Not `force_not_null`, which DuckDB applies to the wrong columns when a query leaves some out.
  const items = columns.map(({ name, type, nullable }, index) => {
    const cell = `c${positions[index]}`;
    return `${typeName({ type }) === "VARCHAR" && !nullable ? `coalesce(${cell}, '')` : cell} AS ${quoteName(name)}`;
  });
  return {
    path,
    key: JSON.stringify(form),
    select: (paths, bind) =>
      `SELECT ${items.join(", ")} FROM read_csv(${paths}, auto_detect = false, hive_partitioning = false, ` +
      `columns = {${types.join(", ")}}, delim = ${bind(delimiter)}, quote = '"', escape = '"', ${settings}, ` +
      `nullstr = ${bind(["", ...nulls])})`,
  };
}

/** Whether "1.234" is sure to be a fraction. Between semicolons it may well be a thousand and more. */
function hasDecimalPoint(head: string, { delimiter, positions, body }: Layout, spec: FileSpec): boolean {
  const fractional = positions.filter((_, index) => /real|decimal/.test(spec.columns[index]!.type));
  if (!fractional.length) return true;
  if (spec.decimal || delimiter === ",") return spec.decimal !== ",";
  const parse = parserOf(delimiter, spec);
  const nulls = allNullMarks(spec);
  const proves = (cell = ""): boolean => !!parseNumber(cell, ".") && !parseNumber(cell, ",") && !nulls.includes(cell);
  // The head may end in the middle of a number.
  for (
    let row = parse(head, body.start);
    typeof row === "object" && row.end <= head.length;
    row = parse(head, row.end)
  ) {
    const { cells } = row;
    if (fractional.some((position) => proves(cells[position]))) return true;
  }
  return false;
}

/** What stands above the header is passed over as a title, which must not happen to rows, as in a sorted file. */
function refuseRowsAbove(
  path: string,
  head: string,
  { header, delimiter, width, positions }: Layout,
  spec: FileSpec,
): void {
  const typed = spec.columns.flatMap((column, index) =>
    column.type === "text" ? [] : [{ column, position: positions[index]! }],
  );
  const fits = (cells: readonly string[]): boolean => {
    try {
      for (const { column, position } of typed) {
        cellReader(column, conventionsOf(spec, delimiter), spec)(cells[position]!, 0);
      }
      return typed.some(({ position }) => cells[position]);
    } catch (error) {
      if (error instanceof Misfit) return false;
      throw error;
    }
  };
  const above = candidatesIn(head.slice(0, header?.start ?? 0), { ...spec, delimiter });
  const row = above.find(({ cells }) => cells.length === width && fits(cells));
  if (!row) return;
  const advice = `Move the header to the top, or set { $skip: ${header!.line - 1} } to leave out what is above it.`;
  refuseFile(path, `This looks like a row, and stands above the header on line ${header!.line}. ${advice}`, row.line);
}

async function examineText(file: TextFile, spec: FileSpec, copier: Copier, mustCopy: boolean): Promise<Reading> {
  const { path } = file;
  const { columns } = spec;
  const head = await headOf(file);
  const layout = layoutOf(file, head, spec);
  if (spec.skip === undefined) refuseRowsAbove(path, head, layout, spec);
  const nulls = allNullMarks(spec);
  // DuckDB refuses a null mark that holds a quote or the delimiter.
  const mayBeClean = !mustCopy && hasDecimalPoint(head, layout, spec) && !/[",;\t|]/.test(nulls.join(""));
  const newline = mayBeClean && (await cleanNewline(file, head, layout, spec));
  if (newline) {
    const { delimiter, width, positions, header } = layout;
    const lines = `new_line = '${newline === "\n" ? "\\n" : "\\r\\n"}'`;
    const settings = `header = ${!!header}, ${lines}, compression = '${file.gzipped ? "gzip" : "none"}'`;
    const copied = (): Promise<Reading> =>
      remembered(path, `copy ${JSON.stringify(spec)}`, (other) => examineText(file, spec, other, true));
    return { ...readingOf(path, columns, { delimiter, width, positions, nulls, settings }), copied };
  }
  const copy = await cleanCopy(file, layout, spec, copier);
  return readingOf(copy.path, columns, {
    delimiter: ",",
    width: columns.length + 1,
    positions: columns.map((_, index) => index + 1),
    nulls: [],
    settings: copy.settings,
  });
}

export const examineCsv = async (path: string, spec: FileSpec, copier: Copier): Promise<Reading> =>
  examineText(await openText(path, spec.encoding), spec, copier, false);

export const examineSheet = async (path: string, spec: FileSpec, copier: Copier): Promise<Reading> =>
  examineText(await openSheet(path, spec), sheetOptions(spec), copier, true);
