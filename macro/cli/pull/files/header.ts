// Finds the header of a CSV whose columns are not declared yet.
import { DECIMAL_MARKS, type FileOptions } from "../../../../runtime/contract/files.js";
import { best, type Candidate, candidatesIn } from "../../../../runtime/files/csv/layout.js";
import { parseNumber } from "../../../../runtime/files/csv/numbers.js";
import { refuseFile } from "../../../../runtime/files/spec.js";
import { isMoment } from "./moments.js";

/** Whether a cell is a number or a date, which a column's name seldom is. */
export const isDatum = (cell: string): boolean =>
  DECIMAL_MARKS.some((mark) => parseNumber(cell, mark)) || isMoment(cell);

const widthOf = ({ cells }: Candidate): number => cells.findLastIndex(Boolean) + 1;
const filledIn = ({ cells }: Candidate): number => cells.filter(Boolean).length;

/** Leaves out the lines that lie within a quoted cell. */
function wholeRecords(candidates: readonly Candidate[]): Candidate[] {
  const long = candidates.filter(({ lines }) => lines > 1);
  const outer: Candidate[] = [];
  for (const record of long.toSorted((a, b) => a.start - b.start)) {
    if (record.start >= (outer.at(-1)?.end ?? 0)) outer.push(record);
  }
  return candidates.filter(({ start }) => !outer.some((record) => start > record.start && start < record.end));
}

/**
 * Lines of several cells above `header` may be the true header and its first rows. They count as a title only if
 * `header` has names where the next row has numbers or dates, and they are one line or are set off by an empty one.
 */
function firstOfTable(header: Candidate, lines: readonly Candidate[]): Candidate {
  const above = lines.filter(
    (line) => line.line < header.line && filledIn(line) > 1 && !line.cells[0]!.startsWith("#"),
  );
  const last = above.at(-1);
  if (!last) return header;
  const next = lines.find(({ line }) => line > header.line);
  const namesData = !header.cells.some(isDatum) && next?.cells.some(isDatum);
  const isApart = above.length === 1 || last.line + last.lines < header.line;
  return namesData && isApart ? header : above[0]!;
}

/** The delimiter cuts most lines into the same number of cells, and the header is the first line that fills them. */
export function guessHeader(path: string, head: string, given: FileOptions): Candidate {
  const all = wholeRecords(candidatesIn(head, given));
  const alike = (line: Candidate): Candidate[] =>
    all.filter(({ delimiter, cells }) => delimiter === line.delimiter && cells.length === line.cells.length);
  const typical =
    best(all, (line) => (line.cells.length > 1 ? alike(line).length + line.cells.length / 1000 : 0)) ??
    refuseFile(path, "It is empty, and has not even a header.");
  const lines = all.filter(({ delimiter }) => delimiter === typical.delimiter);
  if (given.skip !== undefined || given.header === false) return lines[0]!;
  // One column of text, with a comma here and there.
  if (alike(typical).length * 2 < lines.filter(({ line }) => line >= typical.line).length) {
    return lines[0]!.cells.length > 1 ? lines[0]! : all[0]!;
  }
  const width = Math.max(...alike(typical).map(widthOf));
  const isFull = (line: Candidate): boolean => widthOf(line) >= width && filledIn(line) * 2 >= width;
  return firstOfTable(lines.find(isFull) ?? typical, lines);
}
