// Rows as the text that `tidychain query` prints.
import { escapeControls, tableLines } from "../../../runtime/database/preview.js";
import { textFormatOf } from "../../../runtime/files/write/index.js";
import { type Columns, piecesOf, plainText, type Row, type TextFormat } from "../../../runtime/files/write/text.js";

export const PRINTED_FORMATS = ["table", "csv", "tsv", "json", "jsonl", "markdown"] as const;
export type PrintedFormat = (typeof PRINTED_FORMATS)[number];

/** A table is laid out for so many rows at a time. */
const ROWS_IN_BATCH = 1000;

function markdownFormat(columns: Columns): TextFormat {
  const lineOf = (cells: readonly string[]): string => `| ${cells.join(" | ")} |\n`;
  // An underscore within a word starts no emphasis.
  const markup = /[\\`*~[\]<>|&$]|(?<![\p{L}\d])_|_(?![\p{L}\d])/gu;
  const escaped = (text: string): string => escapeControls(text.replace(markup, "\\$&").replace(/\r?\n/g, "<br>"));
  const rules = columns.map(([, type]) => (/^(bigint|decimal|integer|real)/.test(type) ? "---:" : "---"));
  return {
    head: lineOf(columns.map(([name]) => escaped(name))) + lineOf(rules),
    row: (row) =>
      lineOf(columns.map(([name, type]) => (row[name] === null ? "" : escaped(plainText(row[name], type))))),
    foot: "",
  };
}

async function* batchesOf(rows: AsyncIterable<Row>): AsyncGenerator<Row[]> {
  let batch: Row[] = [];
  for await (const row of rows) {
    if (batch.length === ROWS_IN_BATCH) {
      yield batch;
      batch = [];
    }
    batch.push(row);
  }
  yield batch;
}

/** Where a later batch needs wider columns, the names are printed again. */
async function* tablePieces(columns: Columns, rows: AsyncIterable<Row>, width: number): AsyncGenerator<string> {
  const joined = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join("");
  /** Rows that are laid out again with each batch, so that its columns are no narrower. */
  let widest: Row[] = [];
  let lastHead = "";
  let foot = "";
  for await (const batch of batchesOf(rows)) {
    const lines = tableLines(columns, [...widest, ...batch], width);
    const head = joined(lines.splice(0, 2));
    lines.splice(0, widest.length);
    foot = joined(lines.splice(batch.length));
    if (head !== lastHead) widest = batch;
    yield (head === lastHead ? "" : head) + joined(lines);
    lastHead = head;
  }
  yield foot;
}

export interface Printing {
  readonly format: PrintedFormat;
  readonly escapeFormulas: boolean;
  /** That a table must fit within. */
  readonly width: number;
}

export function printed(columns: Columns, rows: AsyncIterable<Row>, printing: Printing): AsyncGenerator<string> {
  const { format, escapeFormulas, width } = printing;
  if (format === "table") return tablePieces(columns, rows, width);
  if (format === "markdown") return piecesOf(rows, markdownFormat(columns));
  return piecesOf(rows, textFormatOf(format, columns, escapeFormulas));
}
