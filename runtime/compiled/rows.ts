// Turns the rows of an application into the form that a chain holds them in.
import { type Block, type Cells, fullLength, rowsOf } from "../contract/blocks.js";
import { fail } from "../contract/errors.js";
import { type Check, refuse } from "./checks.js";
import type { Scalar } from "../contract/statement.js";
import { type CellRule, type CopierMaker, RowChecker } from "./row-checker.js";

/** Checks rows to write, and gathers them in blocks. */
export class BlockMaker {
  private blocks: Block[] = [];
  private readonly open: Cells = [];
  private used = 0;
  private index = 0;
  private readonly width: number;
  private readonly full: number;

  constructor(
    private readonly checker: RowChecker,
    private readonly label: string,
  ) {
    this.width = checker.rules.length;
    this.full = fullLength(this.width);
  }

  add(row: unknown): void {
    if (this.used === this.full) this.close();
    const { open, used, width, checker } = this;
    while (open.length < used + width) open.push(null);
    checker.check(row, this.index++, this.label, open, used);
    if (used && this.leavesOutOthers(used)) {
      this.close();
      open.copyWithin(0, used, used + width);
    }
    this.used += width;
  }

  /** Adds rows that were checked elsewhere. */
  addChecked(block: Block): void {
    if (this.used) this.close();
    this.blocks.push(block);
    this.index += block.length / this.width;
  }

  /** A cell of the row that was added last. */
  lastCell(column: number): Scalar | undefined {
    return this.open[this.used - this.width + column];
  }

  /** The rows that were added since the last call. */
  take(): Block[] {
    if (this.used) this.close();
    const { blocks } = this;
    this.blocks = [];
    return blocks;
  }

  private leavesOutOthers(at: number): boolean {
    const { open } = this;
    for (const column of this.checker.defaulted) {
      if ((open[column] === undefined) !== (open[at + column] === undefined)) return true;
    }
    return false;
  }

  private close(): void {
    this.blocks.push(this.open.slice(0, this.used));
    this.used = 0;
  }
}

/** For a write, it gives blocks. For inline rows, whose other properties do no harm, it gives a list for each row. */
export const checkRows = (rules: readonly CellRule[], writes: boolean, makeCopier?: CopierMaker): Check<Block[]> => {
  const checker = new RowChecker(rules, writes, makeCopier);
  return (value, label) => {
    // A write takes one row as well as many.
    const rows: unknown = writes && !Array.isArray(value) ? [value] : value;
    if (!Array.isArray(rows)) refuse(value, label, "an array of rows");
    if (writes) {
      const maker = new BlockMaker(checker, label);
      for (let index = 0; index < rows.length; index++) maker.add(rows[index]);
      return maker.take();
    }
    return Array.from(rows, (row, index) => {
      const cells: Cells = rules.map(() => null);
      checker.check(row, index, label, cells, 0);
      return cells;
    });
  };
};

export const refuseComputed: Check = (_, label) =>
  fail("BAD_VALUE", `${label} is computed by the database, so no write can set it. Leave it out.`);

/** For an upsert with `$set`, where the outcome of a repeated key would depend on the engine. Null repeats nothing. */
export const withDistinctKeys =
  (check: Check<Block[]>, width: number, key: readonly number[]): Check<Block[]> =>
  (value, label) => {
    const blocks = check(value, label);
    const firstRows = new Map<string, number>();
    for (const [index, row] of rowsOf(blocks, width).entries()) {
      const cells = key.map((column) => row[column]);
      if (cells.some((cell) => cell === null || cell === undefined)) continue;
      const spelling = JSON.stringify(cells.map(String));
      const first = firstRows.get(spelling);
      if (first !== undefined) {
        const problem = `Rows ${first + 1} and ${index + 1} of ${label} have the same key.`;
        fail("BAD_VALUE", `${problem} With $set, combine them first.`);
      }
      firstRows.set(spelling, index);
    }
    return blocks;
  };
