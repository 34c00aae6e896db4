// Tells the rows of a CSV from its other lines, and checks that their cells line up with the header.
import type { FileSpec } from "../../contract/files.js";
import type { TextFile } from "../decode.js";
import { refuseFile } from "../spec.js";
import type { Layout } from "./layout.js";
import { type CsvRecord, parserOf, recordsOf } from "./records.js";

const isBlank = ({ cells }: CsvRecord): boolean => !cells.some(Boolean);

/** Whether a cell is what labels a row of totals. */
export const isTotal = (cell: string): boolean => /^(grand )?(totals?|sum):?$/i.test(cell);

/** Files that were joined end to end keep their headers and byte-order marks. */
export const repeatsHeader = (cells: readonly string[], { header, width }: Layout): boolean =>
  !!header &&
  cells.length === width &&
  header.cells.every((name, i) => cells[i] === name || cells[i] === `\ufeff${name}`);

function widthCheck(path: string, { header, width }: Layout, ragged?: boolean): (record: CsvRecord) => void {
  const named = header ? header.cells.findLastIndex(Boolean) + 1 : width;
  let usual: number | undefined;
  return ({ cells, line }) => {
    const { length } = cells;
    const spills = length > width && cells.slice(named).some(Boolean);
    // A delimiter at the end of every row is harmless. In one row, it may be that a cell held a delimiter.
    if (!spills && (ragged || (length >= named && length === (usual ??= length)))) return;
    const expected = spills || length < named ? width : usual!;
    const advice =
      length < expected
        ? "If rows leave out their last cells, set { $ragged: true }; for notes, set $footer or $comment."
        : `A cell that holds the delimiter needs quotes. ${spills ? "If the delimiter is another, set $delimiter" : "If rows may end in extra delimiters, set { $ragged: true }"}.`;
    refuseFile(
      path,
      `This row has ${length} ${length === 1 ? "cell" : "cells"}, and should have ${expected}. ${advice}`,
      line,
    );
  };
}

/** The rows, a batch at a time: no blank ones, no repeat of the header, and no footer. */
export async function* rowsOf(file: TextFile, layout: Layout, spec: FileSpec): AsyncGenerator<CsvRecord[]> {
  const { width } = layout;
  const { footer = 0, keepBlank } = spec;
  const checkWidth = widthCheck(file.path, layout, spec.ragged);
  const blankMayBeNull = width === 1 && keepBlank === undefined && spec.columns[0]?.nullable;
  let blankLine: number | undefined;
  let held: CsvRecord[] = [];
  let [totals, totalLine] = [0, 0];

  for await (const records of recordsOf(file, parserOf(layout.delimiter, spec), layout.body)) {
    for (const record of records) {
      if (isBlank(record)) {
        blankLine ??= record.line;
        if (keepBlank && record.cells.length === width) held.push(record);
      } else if (blankMayBeNull && blankLine) {
        const problem = "In a file of one column, an empty line could be a null or just an empty line.";
        refuseFile(file.path, `${problem} Set { $keepBlank: true } or { $keepBlank: false }.`, blankLine);
      } else if (!repeatsHeader(record.cells, layout)) held.push(record);
    }
    const rows = held.slice(0, Math.max(0, held.length - footer));
    held = held.slice(rows.length);
    for (const row of rows) {
      checkWidth(row);
      totalLine = isTotal(row.cells.find(Boolean) ?? "") ? row.line : 0;
      if (totalLine) totals++;
    }
    yield rows;
  }
  // A label that comes more than once is data.
  if (totalLine && totals === 1 && spec.footer === undefined) {
    const advice = "Set { $footer: 1 } to leave it out, or { $footer: 0 } to read it as a row.";
    refuseFile(file.path, `The last row looks like a row of totals. ${advice}`, totalLine);
  }
}
