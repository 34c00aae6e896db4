// Cuts blocks of rows into what one statement can take.
import { type Block, givenIn, kindOfCells, rowsOf, type Run } from "../contract/blocks.js";

const STATEMENT_ROWS = 10_000;
/** A driver's own way to load rows has a cost for each part, so parts for it go on while their cells are this short. */
const LONG_PART = { rows: 100_000, length: 8_000_000 };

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

/** Measures blocks: one for each cell, and the length of each text or list of bytes. */
function measureFor(run: Run): (block: Block) => number {
  const sized = run.given.filter((column) => /string|object/.test(kindOfCells(run, column) ?? ""));
  return (block) => {
    let length = block.length;
    for (const column of sized) {
      for (let at = column; at < block.length; at += run.width) length += (block[at] as string | null)?.length ?? 0;
    }
    return length;
  };
}

/** Parts of a run that are short enough for a statement, and repeat no `key`. */
export function partsOf(run: Run, key: readonly number[] | undefined, long: boolean): Run[] {
  const { width } = run;
  const measure = long ? measureFor(run) : () => Infinity;
  const parts: Run[] = [];
  const keys = new Set<string>();
  let blocks: Block[] = [];
  let [rows, length] = [Infinity, 0];
  for (const block of key ? rowsOf(run.blocks, width) : run.blocks) {
    // Two different keys that spell the same only cost an extra statement.
    const spelling = key?.map((column) => block[column]).join("\0");
    const isFull = rows >= (length < LONG_PART.length ? LONG_PART.rows : STATEMENT_ROWS);
    if (isFull || (spelling !== undefined && keys.has(spelling))) {
      parts.push({ ...run, blocks: (blocks = []) });
      rows = length = 0;
      keys.clear();
    }
    blocks.push(block);
    rows += block.length / width;
    length += measure(block);
    if (spelling !== undefined) keys.add(spelling);
  }
  return parts;
}
