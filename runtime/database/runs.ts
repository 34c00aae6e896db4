import type { Cells } from "../compiled/rows.js";

const RUN_ROWS = 10_000;

function leaveOutTheSame(a: Cells, b: Cells): boolean {
  for (let index = 0; index < a.length; index++)
    if ((a[index] === undefined) !== (b[index] === undefined)) return false;
  return true;
}

/** Cuts rows into runs that leave out the same cells and repeat no `key`. The rows keep their order. */
export function runsOf(rows: readonly Cells[], key?: readonly number[]): Cells[][] {
  const runs: Cells[][] = [];
  const keys = new Set<string>();
  let run: Cells[] = [];
  for (const row of rows) {
    // Two different keys that spell the same only cost an extra statement.
    const spelling = key?.map((index) => row[index]).join("\0");
    const repeats = spelling !== undefined && keys.has(spelling);
    if (!run.length || run.length === RUN_ROWS || repeats || !leaveOutTheSame(run[0]!, row)) {
      runs.push((run = []));
      keys.clear();
    }
    run.push(row);
    if (spelling !== undefined) keys.add(spelling);
  }
  return runs;
}
