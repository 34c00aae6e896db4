// Rows as text for people. Every application ships this file, so it is kept small.
import type { CompiledChain } from "../contract/query.js";

type Columns = CompiledChain["columns"];
type Row = Readonly<Record<string, unknown>>;

const MAX_CELL_WIDTH = 40;

export const terminalWidth = (): number => globalThis.process?.stdout?.columns || 80;

/** Escapes what would break a line, drive the terminal, or turn the text around it. */
export const escapeControls = (text: string): string =>
  text.replace(/[\p{Cc}\p{Bidi_C}]/gu, (char) =>
    char === "\n" ? "\\n" : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

/** On a terminal, East Asian scripts take two places. So do most emoji, whose length is 2 already. */
const widthOf = (text: string): number => text.replace(/[\u2e80-\ud7ff]/g, "  ").length;

/** The text, made safe and cut to `width`. */
function fitted(whole: string, width: number): string {
  const text = escapeControls(whole);
  let kept = "";
  for (const char of text) {
    if (widthOf(kept + char) >= width) break;
    kept += char;
  }
  return widthOf(text) > width ? `${kept}…` : text;
}

function spell(value: unknown): string {
  if (ArrayBuffer.isView(value)) return `<${value.byteLength} bytes>`;
  if (value instanceof Date) return value.toISOString();
  if (typeof value === "object") {
    return JSON.stringify(value, (_, part) => (typeof part === "bigint" ? `${part}` : part));
  }
  return `${typeof value === "number" && Math.abs(value) < 1e6 ? +value.toPrecision(6) : value}`;
}

/** Cells of one width. */
function aligned(values: readonly unknown[], isRight?: boolean): string[] {
  const cells = values.map((value) => fitted(spell(value), MAX_CELL_WIDTH));
  const width = cells.reduce((widest, cell) => Math.max(widest, widthOf(cell)), 0);
  return cells.map((cell) => cell[isRight ? "padStart" : "padEnd"](width + cell.length - widthOf(cell)));
}

/** Lines of names, types and rows, with numbers to the right. The columns past `width` are named in a last line. */
export function tableLines(columns: Columns, rows: readonly Row[], width = terminalWidth()): string[] {
  const lines: string[] = [];
  const hidden: string[] = [];
  for (const [name, type] of columns) {
    const values = [name, `<${type}>`, ...rows.map((row) => row[name])];
    const cells = aligned(values, /^(bigint|decimal|integer|real)/.test(type));
    if (hidden.length || (lines.length && widthOf(lines[0]! + cells[0]) > width)) hidden.push(name);
    else cells.forEach((cell, index) => (lines[index] = `${lines[index] ?? ""}${cell}  `));
  }
  if (hidden.length) lines.push(`… and ${hidden.length} more: ${hidden.join(", ")}`);
  return lines.map((line) => fitted(line.trimEnd(), width));
}

/** The first `count` of `rows`. */
export const formatTable = (columns: Columns, rows: readonly Row[], count: number, width?: number): string =>
  tableLines(columns, rows.slice(0, count), width).join("\n") + (rows.length > count ? "\n… and more rows" : "");

/** A line for each column, with its type and as many of its values as fit. */
export function formatGlimpse(
  columns: Columns,
  rows: readonly Row[],
  total: string | number,
  width = terminalWidth(),
): string {
  const lines = aligned(columns.map(([name]) => name)).map((label, index) => {
    const [name, type] = columns[index]!;
    return fitted(`${label} <${type}> ${rows.map((row) => spell(row[name])).join(", ")}`, width);
  });
  return `Rows: ${total}\nColumns: ${columns.length}\n${lines.join("\n")}`;
}
