// Cuts blocks of rows into what one statement can take.
import { type Block, givenIn, kindOfCells, rowsOf, type Run } from "../contract/blocks.js";
import type { BulkWrite } from "../contract/statement.js";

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

type Apart = Pick<BulkWrite, "key" | "otherKeys" | "loneNulls">;

/** What no other row of its part may have. Two different keys that spell the same only cost an extra statement. */
function marksOf(row: Block, { key, otherKeys = [], loneNulls = [] }: Apart): (string | number)[] {
  const given = otherKeys.filter((other) => other.every((column) => row[column] !== undefined));
  const keys = (key ? [key, ...given] : given).map((each) => [each, ...each.map((column) => row[column])].join("\0"));
  return [...keys, ...loneNulls.filter((column) => (row[column] ?? null) === null)];
}

/** Parts of a run that are short enough for a statement, and keep apart the rows that must not share one. */
export function partsOf(run: Run, apart: Apart, long: boolean): Run[] {
  const { width } = run;
  const measure = long ? measureFor(run) : () => Infinity;
  const parts: Run[] = [];
  const taken = new Set<string | number>();
  const byRow = apart.key ?? apart.otherKeys ?? apart.loneNulls?.length;
  let blocks: Block[] = [];
  let [rows, length] = [Infinity, 0];
  for (const block of byRow ? rowsOf(run.blocks, width) : run.blocks) {
    const marks = marksOf(block, apart);
    const isFull = rows >= (length < LONG_PART.length ? LONG_PART.rows : STATEMENT_ROWS);
    if (isFull || marks.some((mark) => taken.has(mark))) {
      parts.push({ ...run, blocks: (blocks = []) });
      rows = length = 0;
      taken.clear();
    }
    blocks.push(block);
    rows += block.length / width;
    length += measure(block);
    for (const mark of marks) taken.add(mark);
  }
  return parts;
}
