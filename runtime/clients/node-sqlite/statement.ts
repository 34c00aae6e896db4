import type { RawRow } from "../../contract/request.js";
import type { SqliteStatement } from "../../engines/sqlite/database.js";
import type { StatementSync } from "./types.js";

/** A statement of a node:sqlite that gives rows as arrays. */
export class NodeStatement implements SqliteStatement {
  readonly reader: boolean;

  constructor(private readonly statement: StatementSync) {
    this.reader = statement.columns!().length > 0;
  }

  safeIntegers(wanted: boolean): this {
    this.statement.setReadBigInts(wanted);
    return this;
  }

  raw(): this {
    this.statement.setReturnArrays!(true);
    return this;
  }

  run(...params: unknown[]): { changes: number } {
    return { changes: Number(this.statement.run(...params).changes) };
  }

  all(...params: unknown[]): RawRow[] {
    return this.statement.all(...params) as RawRow[];
  }

  get(...params: unknown[]): RawRow | undefined {
    return this.statement.get(...params) as RawRow | undefined;
  }

  iterate(...params: unknown[]): IterableIterator<RawRow> {
    return holding(this.statement, this.statement.iterate(...params)) as IterableIterator<RawRow>;
  }
}

/** An iterator of Node 22 does not keep its statement from being collected. */
export const holding = <T extends object>(statement: StatementSync, iterator: T): T =>
  Object.assign(iterator, { [Symbol()]: statement });
