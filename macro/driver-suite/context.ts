import { deepStrictEqual, rejects } from "node:assert";
import type { Database, DatabaseOptions, DialectName, ErrorCode, Table } from "../../runtime/index.js";
import type { SuiteChains } from "./chains.js";
import { Relay } from "./relay.js";

/**
 * What a client may lack. The suite then expects UNSUPPORTED for "transactions", "streams" and SQLite's "functions".
 * It leaves out the tests of "savepoints", unique "keys", "long decimals" of over 15 digits,
 * "cancelling" a running statement, and "reconnecting".
 */
export type Ability =
  "transactions" | "streams" | "functions" | "savepoints" | "keys" | "long decimals" | "cancelling" | "reconnecting";

export interface SuiteOptions {
  readonly dialect: DialectName;
  /** Connects to a scratch database, the same one each time. Given a `port`, it connects to that one on 127.0.0.1. */
  open(options: DatabaseOptions, port?: number): Database | Promise<Database>;
  readonly lacks?: readonly Ability[];
  /** The server's port on 127.0.0.1. With it, the suite also tests faults of the network, through a relay. */
  readonly port?: number;
  /** For a client that cannot create tables: connects to the same database with one that can. */
  openForSetUp?(): Database | Promise<Database>;
}

export interface Case {
  readonly name: string;
  readonly needs?: readonly (Ability | "server" | "updates")[];
  /** The case is only for a client that lacks this. */
  readonly without?: Ability;
  run(context: Context): Promise<void>;
}

export const numberRows = (count: number, from = 0): { k: number; v: number }[] =>
  Array.from({ length: count }, (_, index) => ({ k: from + index, v: 0 }));

export const failsWith = (code: ErrorCode, call: Promise<unknown>): Promise<void> => rejects(call, { code });

export async function toArray<T>(rows: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const row of rows) all.push(row);
  return all;
}

/** What one test has opened. */
export class Context {
  readonly #databases: Database[] = [];
  readonly #relays: Relay[] = [];

  constructor(
    private readonly options: SuiteOptions,
    readonly chains: SuiteChains,
    readonly has: (ability: Ability | "updates") => boolean,
  ) {}

  async open(options: DatabaseOptions = {}, relay?: Relay): Promise<Database> {
    const db = await this.options.open(options, relay?.port);
    this.#databases.push(db);
    return db;
  }

  async relay(): Promise<Relay> {
    const relay = await Relay.to(this.options.port!);
    this.#relays.push(relay);
    return relay;
  }

  async create(db: Database, table: Table, rows: readonly object[]): Promise<void> {
    const creator = (await this.options.openForSetUp?.()) ?? db;
    try {
      await creator.copyTo(table, rows as never[], { overwrite: true });
    } finally {
      if (creator !== db) await creator.close();
    }
  }

  /** A database with so many numbers, and no notes. */
  async withNumbers(count: number, options?: DatabaseOptions): Promise<Database> {
    const db = await this.open(options);
    await this.create(db, this.chains.numbers, numberRows(count));
    await this.create(db, this.chains.notes, []);
    return db;
  }

  async expectNotes(db: Pick<Database, "pull">, keys: readonly number[]): Promise<void> {
    deepStrictEqual(await db.pull(this.chains.allNotes, "k"), keys);
  }

  async end(): Promise<void> {
    await Promise.all(this.#relays.map((relay) => relay.close()));
    await Promise.all(this.#databases.map((db) => db.close()));
  }
}
