// Cuts CSV text into records. Lines may end in LF, CRLF or CR, mixed in any way.
import type { FileOptions } from "../../contract/files.js";
import { type TextFile, textOf } from "../decode.js";
import { refuseFile } from "../spec.js";

const MAX_RECORD_LENGTH = 100_000_000;
const LINE_BREAK = /\r\n?|\n/g;

export interface CsvRecord {
  readonly cells: string[];
  /** Where it starts, from 1. */
  readonly line: number;
}

/** A record, the offset just after its line break and the lines that it spans; or why there is none. */
type Parsed =
  { readonly cells: string[]; readonly end: number; readonly lines: number } | "unclosed" | "text after quote";

export type Parser = (text: string, start: number) => Parsed;

export const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/-]/g, "\\$&");
const lineBreaksIn = (text: string): number => text.match(LINE_BREAK)?.length ?? 0;

const isPadding = (code: number): boolean => code === 32 || code === 9;

function unpadded(cell: string): string {
  let [start, end] = [0, cell.length];
  while (start < end && isPadding(cell.charCodeAt(start))) start++;
  while (end > start && isPadding(cell.charCodeAt(end - 1))) end--;
  return cell.slice(start, end);
}

export function parserOf(
  delimiter: string,
  { quote = '"', escape = quote, trim = true, comment }: FileOptions,
): Parser {
  const [d, q, e] = [delimiter, quote, escape].map(escaped);
  const padding = `[${" \t".replace(delimiter, "")}]*`;
  const opening = new RegExp(padding + q, "y");
  const special = new RegExp(`[${q}${e}]`, "g");
  const trailing = new RegExp(padding, "y");
  const escapes = new RegExp(`${e}([${q}${e}])`, "g");
  const plain = new RegExp(`[^${d}\\r\\n]*`, "y");
  const restOfLine = /[^\r\n]*/y;
  const at = (pattern: RegExp, text: string, start: number): RegExpExecArray | null => {
    pattern.lastIndex = start;
    return pattern.exec(text);
  };
  const clean = trim ? unpadded : (cell: string): string => cell;
  const pastBreak = (text: string, end: number): number => end + (text.startsWith("\r\n", end) ? 2 : 1);

  /** A loop, as one pattern for the whole cell runs out of stack on millions of quotes. */
  function closingQuote(text: string, start: number): number | undefined {
    for (let found = at(special, text, start); found; found = at(special, text, found.index + 2)) {
      const isEscape = escape === quote ? text[found.index + 1] === quote : found[0] === escape;
      if (!isEscape) return found.index;
    }
    return undefined;
  }

  return (text, start) => {
    const line = at(restOfLine, text, start)![0];
    const end = pastBreak(text, start + line.length);
    if (comment && line.startsWith(comment)) return { cells: [], end, lines: 1 };
    if (!quote || !line.includes(quote)) return { cells: line.split(delimiter).map(clean), end, lines: 1 };
    const cells: string[] = [];
    for (let position = start; ; position++) {
      if (at(opening, text, position)) {
        const end = closingQuote(text, opening.lastIndex);
        if (end === undefined) return "unclosed";
        cells.push(text.slice(opening.lastIndex, end).replace(escapes, "$1"));
        position = end + 1 + at(trailing, text, end + 1)![0].length;
      } else {
        const cell = at(plain, text, position)![0];
        cells.push(clean(cell));
        position += cell.length;
      }
      const next = text[position];
      if (next === delimiter) continue;
      if (next && next !== "\r" && next !== "\n") return "text after quote";
      return { cells, end: pastBreak(text, position), lines: 1 + lineBreaksIn(text.slice(start, position)) };
    }
  };
}

const QUOTE_ADVICE =
  'A quote within a quoted cell is written twice. If the file writes \\" instead, set { $escape: "\\\\" }; if it quotes nothing, { $quote: "" }.';

/** The records from the offset `start` on, a batch at a time. `line` is the number of the line there. */
export async function* recordsOf(
  file: TextFile,
  parse: Parser,
  { start, line }: { start: number; line: number },
): AsyncGenerator<CsvRecord[]> {
  let pending = "";
  /** A long record is tried again only when it has doubled, which keeps the time in step with its length. */
  let nextTry = 0;

  function take(text: string, isLast: boolean): CsvRecord[] {
    const records: CsvRecord[] = [];
    let position = 0;
    while (position < text.length) {
      const parsed = parse(text, position);
      if (parsed === "unclosed" && !isLast) break;
      if (typeof parsed === "string") {
        const problem =
          parsed === "unclosed" ? "A quote is never closed." : "Text follows the closing quote of a cell.";
        return refuseFile(file.path, `${problem} ${QUOTE_ADVICE}`, line);
      }
      if (parsed.cells.length) records.push({ cells: parsed.cells, line });
      // In a sheet, a place is given by its row.
      line += file.sheetText ? 1 : parsed.lines;
      position = parsed.end;
    }
    pending = pending.slice(position);
    return records;
  }

  for await (const text of textOf(file)) {
    pending += text.slice(start);
    start = Math.max(0, start - text.length);
    if (pending.length < nextTry) continue;
    // A CR at the very end may be half of a CRLF.
    const end = Math.max(pending.lastIndexOf("\n"), pending.lastIndexOf("\r", pending.length - 2));
    const whole = pending.slice(0, pending === "\r" ? 0 : end + 1);
    yield take(whole, false);
    if (pending.length > MAX_RECORD_LENGTH) {
      const problem = "A row has more than 100 million characters, or a quote is never closed.";
      refuseFile(file.path, `${problem} ${QUOTE_ADVICE}`, line);
    }
    nextTry = Math.min(2 * pending.length, MAX_RECORD_LENGTH);
  }
  // Some DOS and Windows tools end a file with Ctrl-Z.
  yield take(pending.endsWith("\x1a") ? pending.slice(0, -1) : pending, true);
}
