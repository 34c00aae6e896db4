import type { Cells } from "../compiled/rows.js";

const RUN_ROWS = 10_000;
/** A driver's own way to load rows has a cost for each run, so runs for it go on while their cells are this short. */
const LONG_RUN = { rows: 100_000, length: 8_000_000 };

function leaveOutTheSame(a: Cells, b: Cells): boolean {
  for (let index = 0; index < a.length; index++) {
    if ((a[index] === undefined) !== (b[index] === undefined)) return false;
  }
  return true;
}

function lengthOf(row: Cells): number {
  let length = row.length;
  for (let index = 0; index < row.length; index++) {
    const cell = row[index];
    if (typeof cell === "string" || (typeof cell === "object" && cell)) length += cell.length;
  }
  return length;
}

const spellKey = (row: Cells, key: readonly number[]): string => key.map((index) => row[index]).join("\0");

/** Cuts rows into runs that leave out the same cells and repeat no `key`. The rows keep their order. */
export function runsOf(rows: readonly Cells[], key?: readonly number[], long = false): Cells[][] {
  const runs: Cells[][] = [];
  const keys = new Set<string>();
  let start = 0;
  let length = 0;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index]!;
    // Two different keys that spell the same only cost an extra statement.
    const spelling = key && spellKey(row, key);
    const repeats = spelling !== undefined && keys.has(spelling);
    const isFull = index - start >= (long && length < LONG_RUN.length ? LONG_RUN.rows : RUN_ROWS);
    if (isFull || repeats || !leaveOutTheSame(rows[start]!, row)) {
      runs.push(rows.slice(start, index));
      start = index;
      length = 0;
      keys.clear();
    }
    if (long) length += lengthOf(row);
    if (spelling !== undefined) keys.add(spelling);
  }
  if (rows.length) runs.push(rows.slice(start));
  return runs;
}
