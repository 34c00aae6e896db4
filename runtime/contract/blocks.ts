// How rows to write are held. An array for each row would cost more to allocate and collect than checking it does.
import type { Scalar } from "./statement.js";

/** A row's cells in column order. One that is left out is `undefined`. */
export type Cells = (Scalar | undefined)[];

/** The cells of one or more rows that leave out the same columns, row after row. */
export type Block = Readonly<Cells>;

/** Several rows in one statement are much faster than one; past this many values there is little more to gain. */
const BLOCK_CELLS = 400;

/** The length of a full block, which is what one statement with repeated tuples takes. */
export const fullLength = (width: number): number => Math.ceil(BLOCK_CELLS / width) * width;

export const countRows = (blocks: readonly Block[], width: number): number =>
  blocks.reduce((cells, block) => cells + block.length, 0) / width;

/** The columns that a block's rows give. */
export const givenIn = (block: Block, width: number): number[] =>
  block.slice(0, width).flatMap((cell, column) => (cell === undefined ? [] : [column]));

/** A block for each row. */
export function rowsOf(blocks: readonly Block[], width: number): Block[] {
  const rows: Block[] = [];
  for (const block of blocks) for (let at = 0; at < block.length; at += width) rows.push(block.slice(at, at + width));
  return rows;
}

/** One column's cells, with null for those that are left out. */
export function columnOf(blocks: readonly Block[], width: number, column: number): Scalar[] {
  const cells = new Array<Scalar>(countRows(blocks, width));
  let next = 0;
  for (const block of blocks) for (let at = column; at < block.length; at += width) cells[next++] = block[at] ?? null;
  return cells;
}

/** Rows that leave out the same columns. */
export interface Run {
  readonly blocks: readonly Block[];
  readonly width: number;
  /** The positions of the columns that they give. */
  readonly given: readonly number[];
}

/** A list for each column that the rows give. */
export const listsOf = ({ blocks, width, given }: Run): Scalar[][] =>
  given.map((column) => columnOf(blocks, width, column));

/** The `typeof` of a column's cells. Its check gives only one kind, or null. */
export function kindOfCells({ blocks, width }: Run, column: number): string | undefined {
  for (const block of blocks) {
    for (let at = column; at < block.length; at += width) if (block[at] !== null) return typeof block[at];
  }
  return undefined;
}
