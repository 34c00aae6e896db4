// Finds a CSV's delimiter and its header, by looking for the declared names.
import type { FileOptions, FileSpec } from "../../contract/files.js";
import { type TextFile, textOf } from "../decode.js";
import { matchNames, mismatchOf } from "../names.js";
import { refuseFile } from "../spec.js";
import { parserOf } from "./records.js";

const DELIMITERS = [",", ";", "\t", "|"];
const HEAD_LENGTH = 500_000;
const LINES_TO_SEARCH = 100;

/** One way to read one of the first lines. */
export interface Candidate {
  readonly delimiter: string;
  readonly cells: readonly string[];
  readonly line: number;
  readonly lines: number;
  /** Offsets in the text. */
  readonly start: number;
  readonly end: number;
}

export interface Layout {
  readonly delimiter: string;
  /** Absent for a file with no header. */
  readonly header?: Candidate;
  /** How many cells a row has. */
  readonly width: number;
  /** Where each declared column is in a row. */
  readonly positions: readonly number[];
  /** Where the rows begin. */
  readonly body: { readonly start: number; readonly line: number };
}

export async function headOf(file: TextFile): Promise<string> {
  let head = "";
  for await (const text of textOf(file)) if ((head += text).length >= HEAD_LENGTH) break;
  return head;
}

/** Each of the first lines that is not blank, cut by each delimiter that the file may have. */
export function candidatesIn(head: string, options: FileOptions): Candidate[] {
  // Excel's way to name the delimiter.
  const stated = /^"?sep=([^\r\n])"?[\r\n]/i.exec(head)?.[1];
  const given = options.delimiter ?? stated;
  const skip = options.skip ?? (stated ? 1 : 0);
  const starts = [0, ...Array.from(head.matchAll(/\r\n?|\n/g), (match) => match.index + match[0].length)];
  return (given ? [given] : DELIMITERS).flatMap((delimiter) => {
    const parse = parserOf(delimiter, options);
    return starts.slice(skip, skip + LINES_TO_SEARCH).flatMap((start, index) => {
      const parsed = parse(head, start);
      if (typeof parsed === "string" || !parsed.cells.some(Boolean)) return [];
      return [{ ...parsed, delimiter, start, line: skip + index + 1 }];
    });
  });
}

/** The first of those with the highest score. */
export const best = <T>(items: readonly T[], score: (item: T) => number): T | undefined =>
  items.map((item) => ({ item, score: score(item) })).sort((a, b) => b.score - a.score)[0]?.item;

function withoutHeader({ path }: TextFile, candidates: readonly Candidate[], { columns }: FileSpec): Layout {
  const firstLine = Math.min(...candidates.map(({ line }) => line));
  const first = best(candidates, ({ cells, line }) =>
    line === firstLine ? Number(cells.length === columns.length) : -1,
  );
  if (first && first.cells.length !== columns.length) {
    const problem = `With { $header: false } every column is declared, in order, but this line does not have ${columns.length} cells.`;
    refuseFile(path, `${problem} Check the declaration, $delimiter and $skip.`, first.line);
  }
  const positions = columns.map((_, index) => index);
  return {
    delimiter: first?.delimiter ?? ",",
    width: columns.length,
    positions,
    body: first ?? { start: Infinity, line: 1 },
  };
}

/** The header's names, with "column3" for a third column whose name is missing or is not its alone. */
export function namesByPosition(cells: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const cell of cells) counts.set(cell, (counts.get(cell) ?? 0) + 1);
  return cells.map((cell, position) => {
    if (cell && counts.get(cell) === 1) return cell;
    let name = `column${position + 1}`;
    while (counts.has(name)) name += "_";
    return name;
  });
}

export function layoutOf(file: TextFile, head: string, spec: FileSpec): Layout {
  const { columns, skip } = spec;
  const all = candidatesIn(head, spec);
  if (spec.header === false) return withoutHeader(file, all, spec);
  const firstLine = Math.min(...all.map(({ line }) => line));
  const candidates = skip === undefined ? all : all.filter(({ line }) => line === firstLine);
  const declared = new Set(columns.map(({ name }) => name));
  const namesIn = ({ cells }: Candidate): string[] =>
    namesByPosition(cells).map((name, position) => (declared.has(name) ? name : cells[position]!));
  const found = (line: Candidate): number => matchNames(columns, namesIn(line)).filter(({ length }) => length).length;
  // A title may be the name of a column too, but has no other cells.
  const header =
    best(candidates, (each) => found(each) * 2 + Number(each.cells.filter(Boolean).length > 1)) ??
    refuseFile(file.path, "It is empty, and has not even a header.");
  const mismatch = mismatchOf(columns, namesIn(header));
  if (mismatch) {
    const advice =
      " If this is not the header, set $skip or { $header: false }; if it is cut wrongly, $delimiter or $quote.";
    refuseFile(file.path, mismatch + (found(header) ? "" : advice), header.line);
  }
  const positions = matchNames(columns, namesIn(header)).map(([position]) => position!);
  return {
    delimiter: header.delimiter,
    header,
    width: header.cells.length,
    positions,
    body: { start: header.end, line: header.line + header.lines },
  };
}
