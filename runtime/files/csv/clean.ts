// Most CSVs are clean, and DuckDB reads those where they lie. This is the quick test for one: a pattern for a whole
// row that admits only what DuckDB and the careful reader in copy.ts are sure to read alike.
import type { FileColumn, FileSpec } from "../../contract/files.js";
import { type TextFile, textOf } from "../decode.js";
import { allNullMarks, nullMarksOf } from "../spec.js";
import type { Layout } from "./layout.js";
import { escaped } from "./records.js";
import { isTotal } from "./rows.js";

/** Well within DuckDB's own limit of 2 MB, at three bytes a character. */
const MAX_LINE_LENGTH = 500_000;
const MAX_WIDTH = 1000;

const LEAP_YEAR = "(?:\\d\\d(?:0[48]|[2468][048]|[13579][26])|(?:[02468][048]|[13579][26])00)";
const DAY = "(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)";

function typePattern({ type, precision = 0, scale = 0, labels = [] }: FileColumn): string {
  const date = `(?!0000)(?:\\d{4}-${DAY}|${LEAP_YEAR}-02-29)`;
  switch (type) {
    case "integer":
      return "-?\\d{1,15}";
    case "bigint":
      return "-?\\d{1,18}";
    case "real":
      return "-?\\d{1,99}(?:\\.\\d+)?(?:[eE][+-]?\\d\\d?)?";
    case "decimal":
      return `-?${precision > scale ? `\\d{1,${precision - scale}}` : "0"}${scale ? `(?:\\.\\d{1,${scale}})?` : ""}`;
    case "boolean":
      return "true|false|TRUE|FALSE|True|False";
    case "date":
      return date;
    case "timestamp":
      return `${date}[T ](?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d{1,6})?(?:Z|\\+00(?::00)?)?`;
    case "uuid":
      return "[\\da-fA-F]{8}(?:-[\\da-fA-F]{4}){3}-[\\da-fA-F]{12}";
    default:
      return anyOf(labels);
  }
}

/** Only words that are the same with and without quotes. */
const anyOf = (words: readonly string[]): string =>
  ["(?!)", ...words.filter((word) => /^(?! )[\p{L}\d _./#\\-]+(?<! )$/u.test(word)).map(escaped)].join("|");

function rowPattern({ delimiter, width, positions }: Layout, spec: FileSpec, newline: string): RegExp {
  const d = escaped(delimiter);
  const pad = " \t".replace(delimiter, "");
  const text = `(?![${pad}])[^"${d}\\r\\n\\0\\x1a]*(?<![${pad}])|"[^"\\r\\n\\0]*(?:""[^"\\r\\n\\0]*)*"`;
  const allMarks = allNullMarks(spec);
  const cellPattern = (column: FileColumn): string => {
    const marks = nullMarksOf(column, spec);
    // DuckDB would take a null mark for a null in any column.
    const others = allMarks.filter((mark) => !marks.includes(mark));
    const noMark = others.map((mark) => `(?!"?${escaped(mark)}"?[${d}\\r\\n])`).join("");
    if (column.type === "text") return `${noMark}(?:${text})`;
    const value = typePattern(column) + (column.nullable ? `|${anyOf(marks)}|` : "");
    return `${noMark}(?:${value}|"(?:${value})")`;
  };
  // Undeclared cells in a row share one pattern, as a long pattern is slow to compile.
  const undeclared = (count: number): string[] => (count ? [`(?:(?:${text})${d}){${count - 1}}(?:${text})`] : []);
  const cells: string[] = [];
  let next = 0;
  for (const position of positions.toSorted((a, b) => a - b)) {
    cells.push(...undeclared(position - next), cellPattern(spec.columns[positions.indexOf(position)]!));
    next = position + 1;
  }
  cells.push(...undeclared(width - next));
  const row = `(?![${d}" \\t]*${newline}|\\ufeff)${cells.join(d)}${newline}`;
  return new RegExp(width > 1 ? `${row}|${newline}` : row, "y");
}

/** The file's line break if DuckDB can read it as it is. */
export async function cleanNewline(
  file: TextFile,
  head: string,
  layout: Layout,
  spec: FileSpec,
): Promise<string | undefined> {
  const { header, body, delimiter, positions } = layout;
  const newline = /\r?\n/.exec(head)?.[0];
  const hasOddOptions = spec.quote !== undefined || spec.escape || spec.comment || spec.footer || spec.keepBlank;
  const isPlain = file.encoding === "utf-8" && /^[,;\t|]$/.test(delimiter) && layout.width <= MAX_WIDTH;
  const headerLine = head.slice(0, body.start);
  const startsAtOnce = header
    ? header.start === 0 && body.line === 2 && !/[ \t]"|" /.test(headerLine.replaceAll(delimiter, ","))
    : !body.start;
  if (!newline || hasOddOptions || !isPlain || !startsAtOnce || new Set(positions).size < positions.length) {
    return undefined;
  }
  if (header && !headerLine.endsWith(newline)) return undefined;

  const row = rowPattern(layout, spec, newline);
  const bareHeader = header?.cells.join(delimiter).replaceAll('"', "");
  const firstName = header?.cells[0]!.split('"')[0];
  const isHeader = (text: string, start: number, end: number): boolean =>
    firstName !== undefined &&
    text.startsWith(firstName, text[start] === '"' ? start + 1 : start) &&
    text.slice(start, end - newline.length).replaceAll('"', "") === bareHeader;
  const allMatch = (text: string, end: number): boolean => {
    for (let start = (row.lastIndex = 0); start < end; start = row.lastIndex) {
      if (!row.test(text) || row.lastIndex - start > MAX_LINE_LENGTH) return false;
      if (isHeader(text, start, row.lastIndex)) return false;
    }
    return true;
  };
  let [pending, skip, tail] = ["", body.start, ""];
  for await (const piece of textOf(file)) {
    const text = pending + piece.slice(skip);
    skip = Math.max(0, skip - piece.length);
    const end = text.lastIndexOf("\n") + 1;
    pending = text.slice(end);
    if (piece.trim()) tail = text;
    if (!allMatch(text, end) || pending.length > MAX_LINE_LENGTH) return undefined;
  }
  const lastLine = tail.slice(tail.trimEnd().lastIndexOf("\n") + 1);
  if (spec.footer === undefined && lastLine.split(delimiter).some((cell) => isTotal(cell.replaceAll('"', "").trim()))) {
    return undefined;
  }
  return allMatch(pending + newline, pending.length) ? newline : undefined;
}
