import type { Cells } from "../compiled/rows.js";

/** Gathers the rows that leave out the same cells, however many there are and wherever they stand. */
export function byShape(rows: readonly Cells[]): Cells[][] {
  const groups = new Map<string, Cells[]>();
  for (const row of rows) {
    const shape = row.includes(undefined) ? row.map((cell) => Number(cell === undefined)).join("") : "";
    if (!groups.get(shape)?.push(row)) groups.set(shape, [row]);
  }
  return [...groups.values()];
}
