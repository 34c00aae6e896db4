import type { CompiledChain } from "../contract/query.js";

const MAX_WIDTH = 40;

function spell(value: unknown): string {
  if (ArrayBuffer.isView(value)) return `<${value.byteLength} bytes>`;
  const text =
    typeof value === "object"
      ? ((value as Date)?.toISOString?.() ?? JSON.stringify(value))
      : typeof value === "number" && Math.abs(value) < 1e6
        ? +value.toPrecision(6)
        : value;
  // Control characters would break the table, or drive the terminal.
  const points = [...`${text}`.replace(/\p{Cc}/gu, (char) => (char === "\n" ? "\\n" : "\ufffd"))];
  return points.length > MAX_WIDTH ? `${points.slice(0, MAX_WIDTH - 1).join("")}…` : points.join("");
}

/** Lays rows out under their columns' names and types, with numbers to the right. */
export function formatTable({ columns }: CompiledChain, rows: readonly unknown[]): string {
  const lines: string[] = [];
  for (const [name, type] of columns) {
    const cells = [name, `<${type}>`, ...rows.map((row) => (row as Record<string, unknown>)[name])].map(spell);
    const width = cells.reduce((widest, cell) => Math.max(widest, cell.length), 0);
    const pad = /^(bigint|decimal|integer|real)/.test(type) ? "padStart" : "padEnd";
    cells.forEach((cell, index) => (lines[index] = `${lines[index] ?? ""}${cell[pad](width)}  `));
  }
  return lines.map((line) => line.trimEnd()).join("\n");
}
