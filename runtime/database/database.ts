import { statementFor } from "../compiled/statements.js";
import { fail, kindOf } from "../contract/errors.js";
import type { Group, Page, PagedQuery, Query } from "../contract/query.js";
import type { Request, Result } from "../contract/request.js";
import type { DialectName, Value } from "../contract/statement.js";
import type { NewRow, Table } from "../schema/table.js";
import type { Backend } from "./backend.js";
import type { BulkWriter } from "./bulk.js";
import type { CallOptions, DatabaseOptions, DisplayOptions, TransactionOptions } from "./options.js";
import { formatGlimpse, formatTable } from "./preview.js";
import { locate } from "./reports.js";
import { run, type Scope, within } from "./scope.js";
import { streamRows } from "./stream.js";
import type { CopyOptions } from "./tables/copy-to.js";
import { loadersOf } from "./tables/loaders.js";
import type { CreateOptions } from "./tables/target.js";
import { transact } from "./transaction.js";

const GLIMPSED_ROWS = 1000;

/** What a transaction's function gets: the database, for as long as the transaction lasts. */
export type Transaction = Omit<Database, "close">;

/**
 * Runs chains. `connect` and `wrap` make one.
 *
 * @example
 * const rows = await db.collect(chain(penguins, count(species)));
 */
export class Database {
  declare readonly dialect: DialectName;
  readonly #scope: Scope;

  constructor(backend: Backend | Scope, { onQuery, trace, timeout, busyTimeout }: DatabaseOptions) {
    this.#scope = { ...backend, onQuery, trace, timeout, busyTimeout };
    this.dialect = backend.engine.dialect;
  }

  /** All the rows, as plain objects. */
  collect<Row>(query: Query<Row>, options?: CallOptions): Promise<Row[]> {
    return this.#rows(query, options, "all");
  }

  /** The first row, or `undefined` if there is none. */
  async first<Row>(query: Query<Row>, options?: CallOptions): Promise<Row | undefined> {
    return (await this.#rows(query, options, "first"))[0];
  }

  /**
   * The rows of a chain that ends in `page`, and the cursor of those that follow.
   *
   * @example
   * const { rows, next } = await db.page(chain(posts, arrange(desc(id)), page(20, { $after: !!cursor })));
   */
  async page<Row>(query: PagedQuery<Row>, options?: CallOptions): Promise<Page<Row>> {
    return query?.page?.(this, options) ?? fail("BAD_VALUE", "This chain has no page step.");
  }

  /**
   * The values of one column.
   *
   * @example
   * const islands = await db.pull(chain(penguins, distinct(island)), "island");
   */
  async pull<Row, Name extends keyof Row>(
    query: Query<Row>,
    column: Name,
    options?: CallOptions,
  ): Promise<Row[Name][]> {
    this.#request(query);
    const names = query.chain.columns.map(([name]) => name);
    if (!names.includes(column as string)) {
      fail("BAD_OPTION", `The chain has no column "${column as string}", only ${names.join(", ")}.`);
    }
    return (await this.collect(query, options)).map((row) => row[column]);
  }

  /**
   * The rows one by one, in constant memory. Leaving the loop frees the connection.
   *
   * @example
   * for await (const row of db.stream(chain(events, arrange(at)))) output.write(row);
   */
  stream<Row>(query: Query<Row>, options?: CallOptions): AsyncGenerator<Row, void> {
    return streamRows(this.#scope, this.#request(query), options);
  }

  /** The rows of each group, in the order of the groups' keys. */
  async groupSplit<Row>(query: Query<Row>, options?: CallOptions): Promise<Group<Row>[]> {
    const rows = await this.collect(query, options);
    return query.chain.split?.(rows) ?? [{ key: {}, rows }];
  }

  /**
   * Runs a write, and gives the number of rows that it changed.
   *
   * @example
   * const { rowsAffected } = await db.execute(chain(stock, filter(id == !!id), update({ n: n - 1 })));
   */
  async execute(query: Query, options?: CallOptions): Promise<{ rowsAffected: number }> {
    const { rows, rowsAffected = 0 } = await this.#run(query, this.#request(query), options);
    return { rowsAffected: rows.length || rowsAffected };
  }

  /** The SQL and its parameters, without asking the database. For a write of local rows, the SQL of the first. */
  showQuery(query: Query): { sql: string; params: Value[] } {
    const { statement, values } = this.#request(query);
    return { sql: statement.text, params: statement.slots.map((slot) => values[slot] ?? null) };
  }

  /** The engine's plan, one step on each line. Nothing is run. */
  async explain(query: Query, options?: CallOptions): Promise<string> {
    const request = { ...this.#request(query), explain: true, writes: false };
    const { rows } = await within(this.#scope, options, (scope) => run(scope, request));
    return rows.map((step) => step.at(-1)).join("\n");
  }

  /**
   * The first rows (10 unless `rows` says otherwise) as an aligned table, with each column's type.
   *
   * @example
   * console.log(await db.preview(chain(penguins, count(species))));
   */
  async preview(query: Query, options: DisplayOptions & { readonly rows?: number } = {}): Promise<string> {
    const { rows: count = 10, width } = options;
    const rows = await this.#head(query, count + 1, options);
    return formatTable(query.chain.columns, rows, count, width);
  }

  /**
   * A line for each column, with its type and its first values, under the number of rows if that is at most 1,000.
   *
   * @example
   * console.log(await db.glimpse(chain(penguins)));
   */
  async glimpse(query: Query, options: DisplayOptions = {}): Promise<string> {
    const rows = await this.#head(query, GLIMPSED_ROWS + 1, options);
    const total = rows.length > GLIMPSED_ROWS ? `over ${GLIMPSED_ROWS}` : rows.length;
    return formatGlimpse(query.chain.columns, rows, total, options.width);
  }

  /**
   * Creates a declared table from local rows, all or nothing, and gives the number of rows.
   *
   * @example
   * await db.copyTo(penguins, rows, { overwrite: true });
   */
  copyTo<T extends Table>(
    table: T,
    rows: Iterable<NewRow<NoInfer<T>>> | AsyncIterable<NewRow<NoInfer<T>>>,
    options: CopyOptions & CallOptions = {},
  ): Promise<number> {
    return within(this.#scope, options, (scope) => loadersOf(table).copyTo(scope, table, rows, options));
  }

  /**
   * Creates a declared table from a chain, inside the database, and gives the number of rows.
   *
   * @example
   * await db.compute(chain(penguins, count(species)), speciesCounts, { temporary: true });
   */
  compute(query: Query, table: Table, options: CreateOptions & CallOptions = {}): Promise<number> {
    return within(this.#scope, options, (scope) =>
      loadersOf(table).compute(scope, table, this.#request(query), options),
    );
  }

  /**
   * Commits what `work` does through `tx`, or if it throws, none of it. On a `tx`, it nests through a savepoint.
   *
   * @example
   * await db.transaction(async (tx) => {
   *   await tx.execute(withdraw(from, amount));
   *   await tx.execute(deposit(to, amount));
   * });
   */
  transaction<T>(work: (tx: Transaction) => T | PromiseLike<T>, options: TransactionOptions = {}): Promise<T> {
    const { signal, timeout = 0, isolation } = options;
    return within(this.#scope, { signal, timeout }, (scope) =>
      transact(scope, async (inside) => work(new Database(inside, inside)), isolation),
    );
  }

  /** Closes the connection or pool, also one that was passed to `wrap`. */
  async close(): Promise<void> {
    if (this.#scope.tx) fail("BAD_OPTION", "Close db, not tx.");
    await this.#scope.close();
  }

  async #head(query: Query, count: number, options: CallOptions): Promise<Record<string, unknown>[]> {
    const rows: Record<string, unknown>[] = [];
    for await (const row of this.stream(query as Query<Record<string, unknown>>, options)) {
      if (rows.push(row) >= count) break;
    }
    return rows;
  }

  #request(query: Query, wants?: Request["wants"]): Request {
    const chain = query?.chain ?? fail("BAD_VALUE", `Expected a chain; got ${kindOf(query)}.`);
    if ("plot" in chain) fail("BAD_VALUE", "This chain ends in a plot. Run it with draw(db, figure).");
    const compiled =
      chain.sql[this.dialect] ??
      fail(
        "DIALECT_NOT_COMPILED",
        `The chain at ${chain.at} has no SQL for ${this.dialect}. Add it to tidychain.dialects in package.json, and build again.`,
      );
    if (compiled.bulk) return (compiled.bulk.writer as BulkWriter).firstRow(this.#scope, query);
    const { values } = query;
    const { writes } = chain;
    const statement = statementFor(compiled, values, chain, this.#scope.engine);
    return { statement, values, chain, writes, wants: writes ? undefined : wants };
  }

  #run(query: Query, request: Request, options?: CallOptions): Promise<Result> {
    const writer = query.chain.sql[this.dialect]!.bulk?.writer as BulkWriter | undefined;
    return within(this.#scope, options, (scope) => writer?.writeAll(scope, query) ?? run(scope, request));
  }

  async #rows<Row>(query: Query<Row>, options: CallOptions | undefined, wants: Request["wants"]): Promise<Row[]> {
    const request = this.#request(query, wants);
    const { signal, timeout, onQuery, trace, session } = this.#scope;
    try {
      // A plain read skips every layer that it does not need, and on SQLite awaits nothing.
      const isPlain = !(options || request.writes || signal || timeout || onQuery || trace);
      const pending = isPlain ? session.run(request) : this.#run(query, request, options);
      const { rows, decoded } = "then" in pending ? await pending : pending;
      if (!query.chain.columns.length) return [];
      return (decoded as Row[] | undefined) ?? rows.map(query.chain.decode);
    } catch (error) {
      throw locate(error, request);
    }
  }
}
