// Rows as CSV and as JSON, a piece of text at a time.
import type { CompiledChain } from "../../contract/query.js";

export type Columns = CompiledChain["columns"];
export type Row = Readonly<Record<string, unknown>>;

/** How a format spells a table. */
export interface TextFormat {
  readonly head: string;
  readonly row: (row: Row, index: number) => string;
  readonly foot: string;
}

const PIECE_LENGTH = 1 << 16;
/** What makes a spreadsheet run a cell. Some also take the full-width signs, or pass over spaces. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r])/;
/** Where commas are decimal marks, a spreadsheet also cuts at semicolons. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$|^$/;

const base64 = ({ buffer, byteOffset, byteLength }: ArrayBufferView): string =>
  Buffer.from(buffer, byteOffset, byteLength).toString("base64");

/** What JSON has no spelling for becomes text: bigints, infinities and bytes. */
function keepInJson(this: Row, key: string, value: unknown): unknown {
  // `value` has been through `toJSON`, which makes an object of a Buffer.
  const original = this[key];
  if (ArrayBuffer.isView(original)) return base64(original);
  const isLost = typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value));
  return isLost ? String(value) : value;
}

export const toJson = (value: unknown): string => JSON.stringify(value, keepInJson);

/** A value that is not null, in full. `type` is its column's. */
export function plainText(value: unknown, type: string): string {
  if (type.startsWith("json")) return toJson(value);
  if (value instanceof Date) return value.toISOString();
  if (ArrayBuffer.isView(value)) return base64(value);
  return typeof value === "object" ? toJson(value) : String(value);
}

export function csvFormat(columns: Columns, delimiter: string, escapeFormulas: boolean): TextFormat {
  const quoted = (text: string): string => (NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const guarded = (text: string): string => quoted(escapeFormulas && FORMULA.test(text) ? `'${text}` : text);
  const cells = columns.map(([name, type]) => {
    const write = /^(text|enum|bytes)/.test(type) ? guarded : quoted;
    return (row: Row): string => (row[name] === null ? "" : write(plainText(row[name], type)));
  });
  return {
    head: `${columns.map(([name]) => guarded(name)).join(delimiter)}\n`,
    // Readers pass over an empty line, which is what a single null would be.
    row: (row) => `${cells.map((cell) => cell(row)).join(delimiter) || '""'}\n`,
    foot: "",
  };
}

export const JSON_ARRAY: TextFormat = {
  head: "[",
  row: (row, index) => `${index ? "," : ""}\n${toJson(row)}`,
  foot: "\n]\n",
};

export const JSON_LINES: TextFormat = { head: "", row: (row) => `${toJson(row)}\n`, foot: "" };

/** The head waits for the first rows, so a query that fails at once gives no text. */
export async function* piecesOf(rows: AsyncIterable<Row>, format: TextFormat): AsyncGenerator<string> {
  let piece = format.head;
  let index = 0;
  for await (const row of rows) {
    piece += format.row(row, index++);
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = "";
  }
  yield piece + format.foot;
}
