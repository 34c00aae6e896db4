import type { Query } from "../contract/query.js";
import type { DialectName, Value } from "../contract/statement.js";
import type { Decoded, Driver, Outcome } from "../contract/driver.js";
import type { RawRow, Request } from "../contract/request.js";
import { fail, kindOf } from "../contract/errors.js";
import type { NewRow, Table } from "../schema/table.js";
import type { CopyOptions } from "./tables/copy-to.js";
import type { CreateOptions } from "./tables/target.js";
import type { BulkRequest } from "./bulk.js";
import type { Group } from "../compiled/groups.js";
import type { CallOptions, DatabaseOptions, TransactionOptions } from "./options.js";
import { formatTable } from "./preview.js";
import { locate, run, type Scope, within } from "./scope.js";
import { streamRows } from "./stream.js";
import { transact } from "./transaction.js";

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

  constructor(driver: Driver, options: DatabaseOptions | Scope) {
    this.#scope = { driver, session: driver.session, ...options };
    this.dialect = driver.dialect;
  }

  /** All the rows, as plain objects. */
  collect<Row>(query: Query<Row>, options?: CallOptions): Promise<Row[]> {
    return this.#rows(query, options, false);
  }

  /** The first row, or `undefined` if there is none. */
  async first<Row>(query: Query<Row>, options?: CallOptions): Promise<Row | undefined> {
    return (await this.#rows(query, options, true))[0];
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
    const outcome = await this.#run(this.#request(query), options);
    return { rowsAffected: typeof outcome === "number" ? outcome : outcome.length };
  }

  /** The SQL and its parameters, without asking the database. For a write of local rows, the SQL of the first. */
  showQuery(query: Query): { sql: string; params: Value[] } {
    const { text, slots, values } = this.#request(query);
    return { sql: text, params: slots.map((slot) => values[slot] ?? null) };
  }

  /** The engine's plan, one step on each line. Nothing is run. */
  async explain(query: Query, options?: CallOptions): Promise<string> {
    const request = this.#request(query);
    const text = this.#scope.driver.explain + request.text;
    const steps = await this.#run({ ...request, text, writes: false, writeAll: undefined }, options);
    return (steps as RawRow[]).map((step) => step.at(-1)).join("\n");
  }

  /**
   * The first rows (10 unless `rows` says otherwise) as an aligned table, with each column's type.
   *
   * @example
   * console.log(await db.preview(chain(penguins, count(species))));
   */
  async preview(query: Query, options: CallOptions & { readonly rows?: number } = {}): Promise<string> {
    const rows: unknown[] = [];
    for await (const row of streamRows(this.#scope, this.#request(query), options)) {
      if (rows.length >= (options.rows ?? 10)) return `${formatTable(query.chain, rows)}\n… and more rows`;
      rows.push(row);
    }
    return formatTable(query.chain, rows);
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
      transact(scope, async (inside) => work(new Database(inside.driver, inside)), isolation),
    );
  }

  /** Closes the connection or pool, also one that was passed to `wrap`. */
  async close(): Promise<void> {
    if (this.#scope.tx) fail("BAD_OPTION", "Close db, not tx.");
    await this.#scope.driver.close();
  }

  #request(query: Query, first?: boolean): Request {
    const chain = query?.chain ?? fail("BAD_VALUE", `Expected a chain; got ${kindOf(query)}.`);
    if ("plot" in chain) fail("BAD_VALUE", "This chain ends in a plot. Run it with draw(db, figure).");
    const statement =
      chain.sql[this.dialect] ??
      fail(
        "DIALECT_NOT_COMPILED",
        `The chain at ${chain.at} has no SQL for ${this.dialect}. Add it to tidychain.dialects in package.json, and build again.`,
      );
    if (statement.bulk) return statement.bulk.writer(query, statement);
    const { values } = query;
    const { writes } = chain;
    const { text, slots } = "text" in statement ? statement : statement.finish(statement, values);
    return { text, slots, values, chain, functions: statement.functions, writes, first: first && !writes };
  }

  #run(request: BulkRequest, options?: CallOptions): Promise<Outcome> {
    return within(this.#scope, options, (scope) => (request.writeAll ?? run)(scope, request));
  }

  async #rows<Row>(query: Query<Row>, options: CallOptions | undefined, first: boolean): Promise<Row[]> {
    const request = this.#request(query, first);
    const scope = this.#scope;
    try {
      // A plain read skips every layer that it does not need, and on SQLite awaits nothing.
      const pending =
        options || scope.signal || request.writes || scope.onQuery || scope.timeout
          ? this.#run(request, options)
          : scope.session.query(request);
      const outcome = (Array.isArray(pending) ? pending : await pending) as Partial<RawRow[] & Decoded<Row>>;
      // A write without `returning` gives a number.
      return outcome.rows ?? outcome.map?.(query.chain.decode) ?? [];
    } catch (error) {
      throw locate(error, request);
    }
  }
}

const loadersOf = (table: Table): Table["loaders"] =>
  table?.loaders ?? fail("BAD_VALUE", `Expected a table of tidychain; got ${kindOf(table)}.`);
