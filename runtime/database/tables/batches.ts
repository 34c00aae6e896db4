// Checks the rows of `copyTo` and groups them, holding no more than one batch at a time.
import { type Block, fullLength } from "../../contract/blocks.js";
import { type CellRule, RowChecker } from "../../compiled/row-checker.js";
import { BlockMaker } from "../../compiled/rows.js";
import { storedKind } from "../../contract/type-names.js";
import { cellRuleOf } from "./cell-rules.js";
import type { Target } from "../../engines/storage.js";
import { wholeBlock } from "./whole-block.js";

export const BATCH_ROWS = 10_000;
const BATCH_LENGTH = 8_000_000;

export type Source = Iterable<unknown> | AsyncIterable<unknown>;

const lengthOf = (cell: unknown): number => (cell as string | null | undefined)?.length ?? 0;

class Batch {
  count = 0;
  private length = 0;
  private readonly rules: readonly CellRule[];
  private readonly maker: BlockMaker;
  /** The columns whose cells can be long. */
  private readonly sized: readonly number[];
  /** Checking these makes a copy, which a block of long ones has no room for. */
  private readonly copiesCells: boolean;

  constructor({ table, columns, storage }: Target) {
    this.rules = columns.map((column) => cellRuleOf(column, storage));
    this.maker = new BlockMaker(new RowChecker(this.rules, true), `the rows for ${JSON.stringify(table.name)}`);
    this.sized = columns.flatMap(({ type }, position) => (/^(text|json|bytes|decimal)$/.test(type) ? [position] : []));
    this.copiesCells = columns.some(({ type }) => storedKind(type) === "json" || type === "bytes");
  }

  get isFull(): boolean {
    return this.count === BATCH_ROWS || this.length > BATCH_LENGTH;
  }

  add(row: unknown): void {
    this.maker.add(row);
    this.count++;
    for (const column of this.sized) this.length += lengthOf(this.maker.lastCell(column));
  }

  /** Adds rows from `start` on, until the batch is full or they end. */
  fillFrom(rows: readonly unknown[], start: number): void {
    const blockRows = fullLength(this.rules.length) / this.rules.length;
    while (!this.isFull && start + this.count < rows.length) {
      const some = rows.slice(start + this.count, start + Math.min(this.count + blockRows, BATCH_ROWS));
      if (!this.copiesCells && this.addTogether(some)) continue;
      for (const row of some) if (!this.isFull) this.add(row);
    }
  }

  private addTogether(rows: readonly unknown[]): boolean {
    const block = wholeBlock(rows, this.rules);
    if (!block) return false;
    let { length } = this;
    for (const column of this.sized) {
      for (let at = column; at < block.length; at += this.rules.length) length += lengthOf(block[at]);
    }
    if (length > BATCH_LENGTH) return false;
    this.maker.addChecked(block);
    this.count += rows.length;
    this.length = length;
    return true;
  }

  take(): Block[] {
    this.count = this.length = 0;
    return this.maker.take();
  }
}

export async function* batchesOf(rows: Source, target: Target): AsyncGenerator<Block[], void> {
  const batch = new Batch(target);
  // Only an array is read ahead: another source may give the same object again, with new values.
  if (Array.isArray(rows)) {
    for (let start = 0; start < rows.length;) {
      batch.fillFrom(rows, start);
      start += batch.count;
      yield batch.take();
    }
  } else if (Symbol.asyncIterator in rows) {
    for await (const row of rows) {
      batch.add(row);
      if (batch.isFull) yield batch.take();
    }
  } else {
    // `for await` would spend a promise on each row.
    for (const row of rows) {
      batch.add(row);
      if (batch.isFull) yield batch.take();
    }
  }
  if (batch.count) yield batch.take();
}
