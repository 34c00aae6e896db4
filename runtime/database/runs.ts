// Cuts blocks of rows into what one statement can take.
import { type Block, givenIn, rowsOf, type Run } from "../compiled/blocks.js";

const STATEMENT_ROWS = 10_000;

function leaveOutTheSame(a: Block, b: Block, width: number): boolean {
  for (let column = 0; column < width; column++) {
    if ((a[column] === undefined) !== (b[column] === undefined)) return false;
  }
  return true;
}

/** The rows keep their order. */
export function runsOf(blocks: readonly Block[], width: number): Run[] {
  const runs: Run[] = [];
  let current: Block[] = [];
  for (const block of blocks) {
    if (current[0] && leaveOutTheSame(current[0], block, width)) current.push(block);
    else runs.push({ blocks: (current = [block]), width, given: givenIn(block, width) });
  }
  return runs;
}

/** As few runs as there can be, wherever their rows stand. */
export function gatheredRuns(blocks: readonly Block[], width: number): Run[] {
  const runs = new Map<string, Run & { blocks: Block[] }>();
  for (const block of blocks) {
    const given = givenIn(block, width);
    if (!runs.get(given.join())?.blocks.push(block)) runs.set(given.join(), { blocks: [block], width, given });
  }
  return [...runs.values()];
}

/** Parts of a run that are short enough for a statement, and repeat no `key`. */
export function partsOf(run: Run, key?: readonly number[]): Run[] {
  const { width } = run;
  const parts: Run[] = [];
  const keys = new Set<string>();
  let blocks: Block[] = [];
  let rows = STATEMENT_ROWS;
  for (const block of key ? rowsOf(run.blocks, width) : run.blocks) {
    // Two different keys that spell the same only cost an extra statement.
    const spelling = key?.map((column) => block[column]).join("\0");
    if (rows >= STATEMENT_ROWS || (spelling !== undefined && keys.has(spelling))) {
      parts.push({ ...run, blocks: (blocks = []) });
      rows = 0;
      keys.clear();
    }
    blocks.push(block);
    rows += block.length / width;
    if (spelling !== undefined) keys.add(spelling);
  }
  return parts;
}
