// A sheet of an .xlsx workbook as CSV text, so that titles, headers and cells follow the rules that they do there.
import type * as Fflate from "fflate";
import type ReadWorkbook from "read-excel-file/node";
import { loadPackage } from "../contract/packages.js";
import { TidychainError } from "../contract/errors.js";
import { fs } from "./builtins.js";
import type { TextFile } from "./decode.js";
import type { DecimalMark, FileOptions } from "../contract/files.js";
import { refuseFile, shown } from "./spec.js";

/** A workbook is read whole, and a small zip archive can hold a huge one. */
const MAX_XML_BYTES = 400_000_000;
const MAX_CELLS = 50_000_000;
const DAY_MS = 86_400_000;
const ROWS_IN_PIECE = 1000;

const CELL = /<((?:\w+:)?c)(\s[^<>]*)?(?<!\/)>([^]*?)<\/\1>/g;

interface Sheet {
  readonly sheet: string;
  readonly data: readonly (readonly unknown[])[];
}

export interface SheetFile extends TextFile {
  /** The names of all the workbook's sheets. */
  readonly sheets: readonly string[];
}

/**
 * The library reads an error such as #DIV/0!, and a formula that was never calculated, as an empty cell, and an ISO
 * date in the local zone. Marked as text, they reach the same checks as in a CSV.
 */
function asTextIfLost(cell: string, tag: string, attributes = "", content: string): string {
  const formula = /<(?:\w+:)?f\b[^>]*>([^<]*)/.exec(content)?.[1];
  const isUncalculated = formula !== undefined && !/v>[^<]/.test(content) && !/\st=["']\w*[sS]tr/.test(attributes);
  if (!isUncalculated && !/\st=["'][ed]["']/.test(attributes)) return cell;
  const value = isUncalculated ? `<v>=${formula}</v>` : content;
  return `<${tag}${attributes.replace(/\st=["']\w+["']/, "")} t="str">${value}</${tag}>`;
}

/** The cells of the rectangle from A1 to the last row and column that hold something. */
function areaOf(xml: string): number {
  let rows = 0;
  let columns = 0;
  for (const [, letters = "", row] of xml.matchAll(/\sr=["']([A-Z]+)(\d+)["'][^<>]*(?<!\/)>/g)) {
    const column = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);
    rows = Math.max(rows, Number(row));
    columns = Math.max(columns, column);
  }
  return rows * columns;
}

const load = <Exports>(name: string): Promise<Exports> =>
  loadPackage(name, "read-excel-file@9 fflate", "For .xlsx files, the package");

async function readWorkbook(path: string): Promise<{ sheets: readonly Sheet[]; epoch: number }> {
  const read = await load<typeof ReadWorkbook>("read-excel-file/node");
  const { unzipSync, zipSync, strFromU8, strToU8 } = await load<typeof Fflate>("fflate");
  const archive = await fs().promises.readFile(path);
  if (archive.toString("hex", 0, 4) === "d0cf11e0") {
    refuseFile(path, "It is an .xls workbook, or has a password. Save it as .xlsx with none.");
  }
  const tooLarge = (): never => refuseFile(path, "It is too large to read as a workbook. Save it as CSV.");
  let bytes = 0;
  const parts = unzipSync(archive, {
    filter({ name, originalSize }) {
      if (!/\.(xml|rels)$/.test(name)) return false;
      bytes += originalSize;
      return bytes <= MAX_XML_BYTES || tooLarge();
    },
  });
  let epoch = Date.UTC(1899, 11, 30);
  for (const [name, part] of Object.entries(parts)) {
    if (/workbook\.xml$/.test(name) && /date1904=["'](1|true)/.test(strFromU8(part))) epoch = Date.UTC(1904, 0, 1);
    if (!/worksheets\/[^/]+\.xml$/.test(name)) continue;
    const xml = strFromU8(part);
    if (areaOf(xml) > MAX_CELLS) tooLarge();
    if (/\st=["'][ed]["']|<(\w+:)?f\b/.test(xml)) parts[name] = strToU8(xml.replace(CELL, asTextIfLost));
  }
  return { sheets: await read(Buffer.from(zipSync(parts, { level: 0 })), { trim: false }), epoch };
}

/** Sums leave noise in the last digits, as in 0.30000000000000004, which a spreadsheet does not show. */
function spellNumber(value: number, mark: DecimalMark): string {
  const rounded = Number(value.toPrecision(15));
  const isNoise = !Number.isInteger(value) && rounded === Number(value.toPrecision(12));
  return String(isNoise ? rounded : value).replace(".", mark);
}

/** `epoch` is the workbook's day 0. */
function spellDate(value: Date, epoch: number): string {
  // The library rounds down, and a fraction of a day is seldom exact.
  let time = value.getTime();
  if ((time + 1) % 1000 === 0) time++;
  const days = (time - epoch) / DAY_MS;
  const clock = new Date(time).toISOString().slice(11, 23).replace(".000", "");
  // Spreadsheets count a 29 February 1900, and nothing tells a duration from a time on one of the days before it.
  const isEarly = epoch < Date.UTC(1900, 0, 1) && days < 61;
  if (days >= 0 && (days < 1 || (isEarly && !Number.isInteger(days)))) {
    return String(Math.floor((time - epoch) / 3_600_000)).padStart(2, "0") + clock.slice(2);
  }
  const day = new Date(isEarly && days > 0 ? time + DAY_MS : time).toISOString().slice(0, 10);
  return clock === "00:00:00" ? day : `${day} ${clock}`;
}

function* csvOf({ data }: Sheet, epoch: number, { decimal = ".", trim = true }: FileOptions): Generator<string> {
  const width = data.reduce((widest, row) => Math.max(widest, row.length), 0);
  const spell = (value: unknown): string => {
    if (typeof value === "number") return spellNumber(value, decimal);
    if (value instanceof Date) return spellDate(value, epoch);
    return trim ? String(value ?? "").trim() : String(value ?? "");
  };
  const quoted = (text: string): string => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const lineOf = (row: readonly unknown[]): string =>
    `${Array.from({ length: width }, (_, index) => quoted(spell(row[index]))).join(",")}\n`;
  for (let start = 0; start < data.length; start += ROWS_IN_PIECE) {
    yield data
      .slice(start, start + ROWS_IN_PIECE)
      .map(lineOf)
      .join("");
  }
}

/** The options for reading the text of `openSheet`. */
export const sheetOptions = <Options extends FileOptions>(options: Options): Options => ({
  ...options,
  delimiter: ",",
  quote: undefined,
  escape: undefined,
  decimal: options.decimal ?? ".",
});

/** The sheet that `$sheet` names, or else the first. */
export async function openSheet(path: string, options: FileOptions): Promise<SheetFile> {
  const { sheets, epoch } = await readWorkbook(path).catch((error: Error) => {
    if (error instanceof TidychainError) throw error;
    return refuseFile(path, `It cannot be read as an .xlsx workbook: ${error.message}.`);
  });
  const names = sheets.map(({ sheet }) => sheet);
  const { sheet: wanted = 1 } = options;
  const sheet =
    sheets[typeof wanted === "number" ? wanted - 1 : names.indexOf(wanted)] ??
    refuseFile(path, `There is no sheet ${JSON.stringify(wanted)}. The sheets are ${names.map(shown).join(", ")}.`);
  const text = [...csvOf(sheet, epoch, options)];
  return { path, gzipped: false, encoding: "utf-8", marked: false, sheetText: text, sheets: names };
}
