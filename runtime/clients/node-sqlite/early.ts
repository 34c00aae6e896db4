// Before Node 22.16, node:sqlite gives rows only as objects, and does not say whether a statement has any.
import type { RawRow } from "../../contract/request.js";
import type { SqliteStatement } from "../../engines/sqlite/database.js";
import { holding } from "./statement.js";
import type { DatabaseSync, StatementSync } from "./types.js";

const cellsOf = (row: unknown): RawRow => Object.values(row as object);

/** The statement's program tells: the step that gives a row has the number of its cells. */
function widthOf(client: DatabaseSync, sql: string): number | undefined {
  try {
    const steps = client.prepare(`EXPLAIN ${sql}`).all() as { opcode: string; p2: number }[];
    return steps.find(({ opcode }) => opcode === "ResultRow")?.p2 ?? 0;
  } catch {
    // It is an EXPLAIN itself, or it is faulty.
    return undefined;
  }
}

/** An object would put a column named "1" first, and keep one of two with the same name. Only a read can be renamed. */
function withOrderedNames(client: DatabaseSync, sql: string, width: number): StatementSync {
  const names = Array.from({ length: width }, (_, index) => `c${index}`);
  try {
    return client.prepare(`WITH tidychain_cells (${names}) AS (${sql}\n) SELECT * FROM tidychain_cells`);
  } catch {
    return client.prepare(sql);
  }
}

export class EarlyStatement implements SqliteStatement {
  readonly reader: boolean;
  private readonly statement: StatementSync;

  constructor(client: DatabaseSync, sql: string) {
    const width = widthOf(client, sql);
    this.reader = width !== 0;
    this.statement = width ? withOrderedNames(client, sql, width) : client.prepare(sql);
  }

  safeIntegers(wanted: boolean): this {
    this.statement.setReadBigInts(wanted);
    return this;
  }

  raw(): this {
    return this;
  }

  run(...params: unknown[]): { changes: number } {
    return { changes: Number(this.statement.run(...params).changes) };
  }

  all(...params: unknown[]): RawRow[] {
    return this.statement.all(...params).map(cellsOf);
  }

  get(...params: unknown[]): RawRow | undefined {
    const row = this.statement.get(...params);
    return row === undefined ? undefined : cellsOf(row);
  }

  *iterate(...params: unknown[]): IterableIterator<RawRow> {
    for (const row of holding(this.statement, this.statement.iterate(...params))) yield cellsOf(row);
  }
}
