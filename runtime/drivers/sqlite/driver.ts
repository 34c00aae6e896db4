import type { Database, Statement } from "better-sqlite3";
import { TidychainError } from "../../errors.js";
import type { Connection, Driver, Outcome, RawRow, Request } from "../driver.js";
import { share } from "../share.js";
import { bind } from "./bind.js";
import { openCursor } from "./cursor.js";

const MAX_STATEMENTS = 500;
const FUNCTION_OPTIONS = { deterministic: true, safeIntegers: true, varargs: true };
const DRIVER = Symbol.for("tidychain.driver");

function translate(error: unknown): never {
  if (error instanceof TidychainError) throw error;
  const { code: engineCode = "", message } = error as { code?: string; message: string };
  const code = /CONSTRAINT/.test(engineCode) ? "CONSTRAINT" : /overflow$/.test(message) ? "OVERFLOW" : "DATABASE";
  throw Object.assign(new TidychainError(code, message), { engineCode });
}

/** One driver for each client however often it is wrapped, so that all take turns with its transactions. */
export const sqliteDriver = (client: object, busyTimeout?: number): Driver =>
  ((client as { [DRIVER]?: Driver })[DRIVER] ??= create(client as Database, busyTimeout));

function create(client: Database, busyTimeout?: number): Driver {
  // Keyed by the chain too: two chains may share their SQL and differ in the types that they read.
  const statements = new Map<string, { statement: Statement; chain: unknown }>();
  const registered = new Set<string>();
  const spills = new Set<() => void>();
  const endReads = (): void => spills.forEach((spill) => spill());

  function prepare({ text, chain, functions = [] }: Request): Statement {
    for (const { name, scalar, aggregate } of functions) {
      if (registered.has(name)) continue;
      endReads();
      if (scalar) client.function(name, FUNCTION_OPTIONS, scalar as () => unknown);
      else client.aggregate(name, { ...FUNCTION_OPTIONS, ...(aggregate as { step(): void }) });
      registered.add(name);
    }
    const statement = client.prepare(text);
    // A number would round these, where SQLite holds them as integers.
    const exact = !!chain?.columns.some(([, type]) => /^(bigint|decimal|json)/.test(type));
    return statement.reader ? statement.raw().safeIntegers(exact) : statement;
  }

  function cached(request: Request): Statement {
    const { text, chain } = request;
    let entry = statements.get(text);
    if (!entry || entry.chain !== chain) {
      if (statements.size >= MAX_STATEMENTS) statements.clear();
      statements.set(text, (entry = { statement: prepare(request), chain }));
    }
    return entry.statement;
  }

  const connection: Connection = {
    query(request): Outcome {
      const { slots, values, each } = request;
      try {
        if (request.writes || !request.chain) endReads();
        const statement = cached(request);
        const params = slots.map((slot) => bind(values[slot]));
        if (!each && statement.reader) {
          if (!request.first) return statement.all(...params) as RawRow[];
          const row = statement.get(...params) as RawRow | undefined;
          return row ? [row] : [];
        }
        const rows: RawRow[] = [];
        let changes = 0;
        for (const row of each ?? [values]) {
          for (let index = 0; index < slots.length; index++) {
            params[index] = bind(row[slots[index]!] ?? values[slots[index]!]);
          }
          if (statement.reader) rows.push(...(statement.all(...params) as RawRow[]));
          else changes += statement.run(...params).changes;
        }
        return statement.reader ? rows : changes;
      } catch (error) {
        translate(error);
      }
    },
    open(request) {
      try {
        const params = request.slots.map((slot) => bind(request.values[slot]));
        const { next, close } = openCursor(client, prepare(request), params, spills);
        return { next: () => (next() as Promise<RawRow[]>).catch(translate), close };
      } catch (error) {
        translate(error);
      }
    },
  };

  return {
    dialect: "sqlite",
    session: share(connection, busyTimeout, true),
    // Taking the write lock at once lets SQLite wait for it; taking it half way through would fail at once.
    begin: () => "BEGIN IMMEDIATE",
    explain: "EXPLAIN QUERY PLAN ",
    close() {
      endReads();
      client.close();
    },
  };
}
