import type { Database, Statement } from "better-sqlite3";
import type { CompiledChain } from "../../contract/query.js";
import { TidychainError } from "../../contract/errors.js";
import type { Connection, Driver, Outcome } from "../../contract/driver.js";
import type { RawRow, Request } from "../../contract/request.js";
import { share } from "../../sessions/turns.js";
import { bind } from "../../engines/sqlite/bind.js";
import { openCursor } from "./cursor.js";

const MAX_STATEMENTS = 500;
const DRIVER = Symbol.for("tidychain.driver");

/** One driver for each client however often it is wrapped, so that all take turns with its transactions. */
export const sqliteDriver = (client: object, busyTimeout?: number): Driver =>
  ((client as { [DRIVER]?: Driver })[DRIVER] ??= create(client as Database, busyTimeout));

/** A number would round these types, where SQLite holds them as integers. */
const needsBigints = (chain?: CompiledChain): boolean =>
  !!chain?.columns.some(([, type]) => /^(bigint|decimal|json)/.test(type));

function create(client: Database, busyTimeout?: number): Driver {
  const statements = new Map<string, { statement: Statement; chain?: CompiledChain }>();
  const registered = new Set<string>();
  const spills = new Set<() => void>();
  const endReads = (): void => spills.forEach((spill) => spill());

  function translate(error: unknown): never {
    if (error instanceof TidychainError) throw error;
    const { code: engineCode, message } = error as { code?: string; message: string };
    const kind =
      /CONSTRAINT|BUSY/.exec(engineCode ?? "")?.[0] ?? (/^Overflow|overflow$/.test(message) ? "OVERFLOW" : "DATABASE");
    // SQLite puts a value that it refuses, such as a JSON path, in single quotes after a colon.
    const told = message.replace(/: '.*/s, ": '…'");
    throw Object.assign(new TidychainError(client.open ? kind : "CLOSED", told), { engineCode });
  }

  function prepare({ text, sent = text, chain, functions = [] }: Request): Statement {
    for (const { name, scalar, aggregate } of functions) {
      if (registered.has(name)) continue;
      endReads();
      const options = { deterministic: true, safeIntegers: true, varargs: true, ...(aggregate as { step(): void }) };
      if (scalar) client.function(name, options, scalar as () => unknown);
      else client.aggregate(name, options);
      registered.add(name);
    }
    const statement = client.prepare(sent).safeIntegers(needsBigints(chain));
    return statement.reader ? statement.raw() : statement;
  }

  function cached(request: Request): Statement {
    const { text, sent = text, chain } = request;
    let entry = statements.get(sent);
    if (!entry) {
      if (statements.size >= MAX_STATEMENTS) statements.clear();
      statements.set(sent, (entry = { statement: prepare(request), chain }));
    }
    // Two chains may share their SQL and differ in the types that they read.
    return entry.chain === chain ? entry.statement : entry.statement.safeIntegers(needsBigints((entry.chain = chain)));
  }

  const paramsOf = ({ slots, values }: Request): unknown[] => slots.map((slot) => bind(values[slot]));

  const connection: Connection = {
    query(request): Outcome {
      try {
        if (request.writes || !request.chain) endReads();
        const statement = cached(request);
        const { each } = request;
        if (!statement.reader) {
          let changes = 0;
          for (const params of each ?? [paramsOf(request)]) changes += statement.run(...params).changes;
          return changes;
        }
        if (each) return [...each].flatMap((params) => statement.all(...params) as RawRow[]);
        if (!request.first) return statement.all(...paramsOf(request)) as RawRow[];
        const row = statement.get(...paramsOf(request)) as RawRow | undefined;
        return row ? [row] : [];
      } catch (error) {
        translate(error);
      }
    },
    open(request) {
      try {
        return openCursor(client, prepare(request), paramsOf(request), spills, translate);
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
