import type { Cells } from "../compiled/rows.js";

const RUN_ROWS = 10_000;

function leaveOutTheSame(a: Cells, b: Cells): boolean {
  for (let index = 0; index < a.length; index++)
    if ((a[index] === undefined) !== (b[index] === undefined)) return false;
  return true;
}

const spellKey = (row: Cells, key: readonly number[]): string => key.map((index) => row[index]).join("\0");

/** Cuts rows into runs that leave out the same cells and repeat no `key`. The rows keep their order. */
export function runsOf(rows: readonly Cells[], key?: readonly number[]): Cells[][] {
  const runs: Cells[][] = [];
  const keys = new Set<string>();
  let start = 0;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index]!;
    // Two different keys that spell the same only cost an extra statement.
    const spelling = key && spellKey(row, key);
    const repeats = spelling !== undefined && keys.has(spelling);
    if (index - start === RUN_ROWS || repeats || !leaveOutTheSame(rows[start]!, row)) {
      runs.push(rows.slice(start, index));
      start = index;
      keys.clear();
    }
    if (spelling !== undefined) keys.add(spelling);
  }
  if (rows.length) runs.push(rows.slice(start));
  return runs;
}
