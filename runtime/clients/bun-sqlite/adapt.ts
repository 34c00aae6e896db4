import { fail } from "../../contract/errors.js";
import type { RawRow } from "../../contract/request.js";
import type { SqliteDatabase, SqliteStatement } from "../../engines/sqlite/database.js";

/** The part of bun:sqlite that is used. Only later versions of Bun can add functions. */
interface BunDatabase extends Omit<SqliteDatabase, "prepare"> {
  query(sql: string): unknown;
  prepare(sql: string): BunPrepared;
}

interface BunPrepared {
  readonly columnNames: readonly string[];
  safeIntegers(wanted: boolean): unknown;
  run(...params: unknown[]): unknown;
  values(...params: unknown[]): RawRow[] | null;
  iterate(...params: unknown[]): IterableIterator<object>;
  finalize(): void;
}

class BunStatement implements SqliteStatement {
  readonly reader: boolean;
  private readonly statement: BunPrepared;
  private wantsBigints = false;
  private firstOnly?: BunPrepared | null;

  constructor(
    private readonly client: BunDatabase,
    private readonly sql: string,
    private readonly countChanges: () => number,
  ) {
    this.statement = client.prepare(sql);
    this.reader = this.statement.columnNames.length > 0;
  }

  safeIntegers(wanted: boolean): this {
    this.wantsBigints = wanted;
    this.statement.safeIntegers(wanted);
    return this;
  }

  raw(): this {
    return this;
  }

  /** Bun's own count takes in what triggers and cascades changed. */
  run(...params: unknown[]): { changes: number } {
    this.statement.run(...params);
    return { changes: this.countChanges() };
  }

  all(...params: unknown[]): RawRow[] {
    return this.statement.values(...params) ?? [];
  }

  /** Bun gives rows one by one only as objects, which would put a column named "1" first. */
  private ordered(limit = ""): BunPrepared {
    const names = this.statement.columnNames.map((_, index) => `c${index}`);
    const sql = `WITH tidychain_cells (${names}) AS (${this.sql}\n) SELECT * FROM tidychain_cells${limit}`;
    const statement = this.client.prepare(sql);
    statement.safeIntegers(this.wantsBigints);
    return statement;
  }

  get(...params: unknown[]): RawRow | undefined {
    try {
      if (this.firstOnly === undefined) this.firstOnly = this.ordered(" LIMIT 1");
    } catch {
      // A PRAGMA cannot stand in a CTE.
      this.firstOnly = null;
    }
    this.firstOnly?.safeIntegers(this.wantsBigints);
    return (this.firstOnly ?? this.statement).values(...params)?.[0];
  }

  *iterate(...params: unknown[]): IterableIterator<RawRow> {
    const statement = this.ordered();
    try {
      for (const row of statement.iterate(...params)) yield Object.values(row);
    } finally {
      // A statement that is left half read would keep its lock.
      statement.finalize();
    }
  }
}

export function adapt(given: unknown): SqliteDatabase {
  const client = given as BunDatabase;
  if (!client?.prepare || !client.query) fail("BAD_CLIENT", "wrap takes a Database of bun:sqlite.");
  const changes = client.prepare("SELECT changes()");
  const countChanges = (): number => Number(changes.values()![0]![0]);
  return {
    get inTransaction() {
      return client.inTransaction;
    },
    prepare: (sql) => new BunStatement(client, sql, countChanges),
    function: client.function?.bind(client),
    aggregate: client.aggregate?.bind(client),
    close: () => client.close(),
  };
}
