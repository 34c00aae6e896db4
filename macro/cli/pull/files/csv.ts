// Works out a CSV's declaration from all of its rows, as a sample would miss the one cell that does not fit.
import type { FileColumn, FileOptions } from "../../../../runtime/contract/files.js";
import {
  type Candidate,
  headOf,
  type Layout,
  layoutOf,
  namesByPosition,
} from "../../../../runtime/files/csv/layout.js";
import { type CsvRecord, parserOf, recordsOf } from "../../../../runtime/files/csv/records.js";
import { repeatsHeader } from "../../../../runtime/files/csv/rows.js";
import { openText, type TextFile } from "../../../../runtime/files/decode.js";
import { shown } from "../../../../runtime/files/spec.js";
import { openSheet, type SheetFile, sheetOptions } from "../../../../runtime/files/xlsx.js";
import type { FoundColumn } from "../catalog.js";
import { ColumnTally, decimalMarkOf } from "./column.js";
import { fileColumn, type FoundFile } from "./found.js";
import { guessHeader, isDatum } from "./header.js";

const USUAL_LEGACY_ENCODING = "windows-1252";

async function tallyRows(
  file: TextFile,
  layout: Layout,
  tallies: readonly ColumnTally[],
  given: FileOptions,
): Promise<void> {
  const { delimiter, positions, body } = layout;
  const held: CsvRecord[] = [];
  for await (const records of recordsOf(file, parserOf(delimiter, given), body)) {
    for (const record of records) {
      if (record.cells.some(Boolean) && !repeatsHeader(record.cells, layout)) held.push(record);
    }
    for (const { cells, line } of held.splice(0, held.length - (given.footer ?? 0))) {
      tallies.forEach((tally, index) => tally.add(cells[positions[index]!]?.trim() ?? "", line));
    }
  }
  const mark = given.decimal ?? decimalMarkOf(tallies, delimiter);
  for (const tally of tallies) tally.endFile(delimiter, mark);
}

function titleNote(path: string, head: string, { start, line }: Candidate): string | undefined {
  const title = head
    .slice(0, start)
    .replace(/^"?sep=.*/i, "")
    .trim();
  if (!/[^\s,;|"]/.test(title)) return undefined;
  const lines = line === 2 ? "Line 1 is" : `Lines 1 to ${line - 1} are`;
  return `${path}: ${lines} skipped as a title: ${shown(title)}. The header is line ${line}.`;
}

function leftOutNote(path: string, { header, positions }: Layout): string | undefined {
  const declared = new Set(positions);
  const others = (header?.cells ?? []).filter((name, position) => name && !declared.has(position));
  if (!others.length) return undefined;
  return `${path} also has ${others.map(shown).join(", ")}, which the first file lacks, and which is left out.`;
}

/** One list for the file, unless that would make a null of a text that another column keeps. */
function nullOption(columns: readonly FoundColumn[], tallies: readonly ColumnTally[]): FileOptions {
  const marksOf = (index: number): string[] => [...tallies[index]!.nullMarks];
  const typed = columns.flatMap(({ name, spec }, index) =>
    spec.type === "text" || !marksOf(index).length ? [] : [[name, marksOf(index)] as const],
  );
  const marks = [...new Set(typed.flatMap(([, own]) => own))];
  if (!marks.length) return {};
  const isTextToo = columns.some(
    ({ spec }, index) => spec.type === "text" && marksOf(index).some((mark) => marks.includes(mark)),
  );
  return { null: isTextToo ? Object.fromEntries(typed) : marks };
}

/** `written` is what the header has above the column. */
function columnOf(name: string, written: string, tally: ColumnTally): FoundColumn {
  const { spec, flag } = tally.type;
  const nullable = tally.hasEmpty || (spec.type !== "text" && tally.nullMarks.size > 0);
  const naming = written ? `the header has ${shown(written)} more than once` : "the header has no name for it";
  const flags = [name !== written && `${naming}, so it is named by its position`, flag];
  return fileColumn(name, { spec, flag: flags.filter(Boolean).join("; ") || undefined }, nullable);
}

async function inspectTexts(files: readonly TextFile[], given: FileOptions): Promise<FoundFile> {
  const first = guessHeader(files[0]!.path, await headOf(files[0]!), given);
  const madeUp = namesByPosition(first.cells.map(() => ""));
  const header = given.header === false ? { ...first, cells: madeUp } : first;
  const names = namesByPosition(header.cells);
  // Delimiters at the end of the header make no columns, unless the rows have something there.
  const named = header.cells.findLastIndex(Boolean) + 1;
  const tallies = names.map((name) => new ColumnTally(name, given));
  const wanted = names.slice(0, named).map((name): FileColumn => ({ name, type: "text" }));
  const layoutNotes: (string | undefined)[] = [];
  for (const file of files) {
    const head = await headOf(file);
    const layout = layoutOf(file, head, { ...given, columns: wanted });
    const unnamed = names.slice(named).map((_, index) => (layout.header!.cells[named + index] ? -1 : named + index));
    await tallyRows(file, { ...layout, positions: [...layout.positions, ...unnamed] }, tallies, given);
    if (layout.header && given.skip === undefined) layoutNotes.push(titleNote(file.path, head, layout.header));
    layoutNotes.push(leftOutNote(file.path, layout));
  }

  const kept = names.map((_, index) => index).filter((index) => header.cells[index] || tallies[index]!.hasCells);
  const columns = kept.map((index) => columnOf(names[index]!, header.cells[index]!, tallies[index]!));
  const datum = header.cells.find(isDatum);
  const notes = [
    datum &&
      `The header has ${shown(datum)}. If line ${header.line} is a row, name the columns and set { $header: false }, or add --set header=false.`,
    ...layoutNotes,
  ];
  const keptTallies = kept.map((index) => tallies[index]!);
  return {
    columns,
    options: nullOption(columns, keptTallies),
    notes: notes.filter((note): note is string => Boolean(note)),
  };
}

export async function inspectCsv(paths: readonly string[], given: FileOptions): Promise<FoundFile> {
  const files: TextFile[] = [];
  for (const path of paths) files.push(await openText(path, given.encoding ?? USUAL_LEGACY_ENCODING));
  const { columns, options, notes } = await inspectTexts(files, given);
  const isLegacy = !given.encoding && files.some(({ encoding }) => encoding === USUAL_LEGACY_ENCODING);
  if (!isLegacy) return { columns, options: { ...options, ...given }, notes };
  const note = `The text is not UTF-8. It is taken for ${USUAL_LEGACY_ENCODING}; if letters come out wrong, change $encoding.`;
  return { columns, options: { encoding: USUAL_LEGACY_ENCODING, ...options, ...given }, notes: [note, ...notes] };
}

export async function inspectWorkbook(paths: readonly string[], given: FileOptions): Promise<FoundFile> {
  const files: SheetFile[] = [];
  for (const path of paths) files.push(await openSheet(path, given));
  const { columns, options, notes } = await inspectTexts(files, sheetOptions(given));
  const [first, ...others] = files[0]!.sheets.map(shown);
  const note = `The sheet ${first} is read. For ${others.join(" or ")}, set $sheet, or add --sheet NAME.`;
  const isGuess = others.length > 0 && given.sheet === undefined;
  return { columns, options: { ...options, ...given }, notes: isGuess ? [note, ...notes] : notes };
}
