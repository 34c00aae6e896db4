// Works out a CSV's declaration from all of its rows, as a sample would miss the one cell that does not fit.
import { NULL_MARK } from "../../../runtime/files/csv/cells.js";
import { parseMoment } from "../../../runtime/files/csv/dates.js";
import { best, type Candidate, candidatesIn, headOf, layoutOf } from "../../../runtime/files/csv/layout.js";
import { parseNumber } from "../../../runtime/files/csv/numbers.js";
import { parserOf, recordsOf } from "../../../runtime/files/csv/records.js";
import { openText, type TextFile } from "../../../runtime/files/decode.js";
import { DATE_ORDERS, DECIMAL_MARKS, type FileColumn, refuseFile, shown } from "../../../runtime/files/spec.js";
import type { ColumnType } from "../../../runtime/schema/column.js";
import { fileColumn, type FoundFile } from "./found.js";

const USUAL_LEGACY_ENCODING = "windows-1252";

/** A code such as "007" is no number. */
const numbersIn = (cell: string): string[] =>
  /^[-+]?0\d/.test(cell) ? [] : DECIMAL_MARKS.flatMap((mark) => parseNumber(cell, mark) ?? []);

/** "1.234" and "1,234" count as fractions, which holds either reading. */
function isWhole(cell: string, bits: number): boolean {
  const numbers = numbersIn(cell);
  return (
    numbers.length > 0 &&
    numbers.every((number) => /^-?\d+$/.test(number) && BigInt.asIntN(bits, BigInt(number)) === BigInt(number))
  );
}

const momentOf = (cell: string): { isDate: boolean } | undefined =>
  DATE_ORDERS.map((order) => parseMoment(cell, order, 1950)).find(Boolean);

/** A column gets the first type that takes all of its cells, or else is text. */
const TESTS: readonly (readonly [ColumnType, (cell: string) => boolean])[] = [
  ["boolean", (cell) => /^(true|false)$/i.test(cell)],
  ["integer", (cell) => isWhole(cell, 54)],
  ["bigint", (cell) => isWhole(cell, 64)],
  ["real", (cell) => (numbersIn(cell).length > 0 && !/^-?\d{16,}$/.test(cell)) || /^[-+]?inf(inity)?$/i.test(cell)],
  ["date", (cell) => !cell.includes(":") && !!momentOf(cell)],
  ["timestamp", (cell) => !!momentOf(cell)],
  ["uuid", (cell) => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(cell)],
];

class Tally {
  tests = TESTS;
  hasEmpty = false;
  hasValue = false;
  readonly marks = new Set<string>();

  add(cell: string): void {
    if (!cell) this.hasEmpty = true;
    else if (NULL_MARK.test(cell)) this.marks.add(cell);
    else {
      this.hasValue = true;
      this.tests = this.tests.filter(([, fits]) => fits(cell));
    }
  }

  get type(): ColumnType {
    return (this.hasValue && this.tests[0]?.[0]) || "text";
  }
}

const widthOf = ({ cells }: Candidate): number => cells.findLastIndex(Boolean) + 1;

/** The delimiter cuts most lines into the same number of cells, and the header is the first line that fills them. */
function guessHeader(path: string, head: string): Candidate {
  const all = candidatesIn(head, {});
  const alike = (line: Candidate): Candidate[] =>
    all.filter(({ delimiter, cells }) => delimiter === line.delimiter && cells.length === line.cells.length);
  const typical =
    best(all, (line) => (line.cells.length > 1 ? alike(line).length + line.cells.length / 1000 : 0)) ??
    refuseFile(path, "It is empty, and has not even a header.");
  const lines = all.filter(({ delimiter }) => delimiter === typical.delimiter);
  // One column of text, with a comma here and there.
  if (alike(typical).length * 2 < lines.filter(({ line }) => line >= typical.line).length) return all[0]!;
  const width = Math.max(...alike(typical).map(widthOf));
  const isFull = (line: Candidate): boolean => widthOf(line) >= width && line.cells.filter(Boolean).length * 2 >= width;
  return lines.find(isFull) ?? typical;
}

async function tallyRows(file: TextFile, names: readonly string[], tallies: readonly Tally[]): Promise<void> {
  const head = await headOf(file);
  const columns = names.map((name): FileColumn => ({ name, type: "text" }));
  const { delimiter, header, positions, body } = layoutOf(file, head, { columns });
  for await (const records of recordsOf(file, parserOf(delimiter, {}), body)) {
    for (const { cells } of records) {
      if (!cells.some(Boolean) || header!.cells.every((name, i) => cells[i]?.endsWith(name))) continue;
      tallies.forEach((tally, index) => tally.add(cells[positions[index]!]?.trim() ?? ""));
    }
  }
}

export async function inspectCsv(paths: readonly string[]): Promise<FoundFile> {
  const files: TextFile[] = [];
  for (const path of paths) files.push(await openText(path, USUAL_LEGACY_ENCODING));
  const header = guessHeader(paths[0]!, await headOf(files[0]!));
  const names = [...new Set(header.cells.filter(Boolean))];
  const tallies = names.map(() => new Tally());
  for (const file of files) await tallyRows(file, names, tallies);

  // "NA" is a null where it stands among numbers or dates. Among texts alone, it may be Namibia.
  const marks = [...new Set(tallies.flatMap((tally) => (tally.type === "text" ? [] : [...tally.marks])))];
  const columns = tallies.map(({ type, hasEmpty, marks: own }, index) =>
    fileColumn(names[index]!, { spec: { type } }, hasEmpty || marks.some((mark) => own.has(mark))),
  );
  const isLegacy = files.some(({ encoding }) => encoding === USUAL_LEGACY_ENCODING);
  const datum = names.find((name) => numbersIn(name).length || momentOf(name));
  const notes = [
    isLegacy &&
      `The text is not UTF-8. It is taken for ${USUAL_LEGACY_ENCODING}; if letters come out wrong, change $encoding.`,
    datum &&
      `The header has ${shown(datum)}. If line ${header.line} is a row, name the columns and set { $header: false }.`,
    widthOf(header) > header.cells.filter(Boolean).length && "A column with no name is left out.",
  ];
  return {
    columns,
    options: { ...(isLegacy && { encoding: USUAL_LEGACY_ENCODING }), ...(marks.length > 0 && { null: marks }) },
    notes: notes.filter((note): note is string => Boolean(note)),
  };
}
