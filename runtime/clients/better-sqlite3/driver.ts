import type { Database, Statement } from "better-sqlite3";
import type { SingleDriver } from "../../contract/driver.js";
import type { CompiledChain } from "../../contract/query.js";
import type { RawRow, Request, Result } from "../../contract/request.js";
import { sqlite } from "../../engines/sqlite/engine.js";
import { type BlockingConnection, waitingForLocks } from "../../engines/sqlite/locks.js";
import { openCursor } from "./cursor.js";

const MAX_STATEMENTS = 500;

/** A number would round these types, where SQLite holds them as integers. */
const needsBigints = (chain?: CompiledChain): boolean =>
  !!chain?.columns.some(([, type]) => /^(bigint|decimal|json)/.test(type));

export function betterSqliteDriver(client: Database, busyTimeout?: number): SingleDriver {
  const statements = new Map<string, { statement: Statement; chain?: CompiledChain }>();
  const defined = new Set<string>();
  const spills = new Set<() => void>();
  const endReads = (): void => spills.forEach((spill) => spill());

  function prepare(sql: string, chain?: CompiledChain): Statement {
    const statement = client.prepare(sql).safeIntegers(needsBigints(chain));
    return statement.reader ? statement.raw() : statement;
  }

  function cached(sql: string, chain?: CompiledChain): Statement {
    const entry = statements.get(sql);
    if (!entry) {
      if (statements.size >= MAX_STATEMENTS) statements.clear();
      const statement = prepare(sql, chain);
      statements.set(sql, { statement, chain });
      return statement;
    }
    // Two chains may share their SQL and differ in the types that they read.
    if (entry.chain !== chain) entry.statement.safeIntegers(needsBigints(chain));
    entry.chain = chain;
    return entry.statement;
  }

  function run(sql: string, params: unknown[], { chain, writes, wants }: Request): Result {
    if (writes || !chain) endReads();
    const statement = cached(sql, chain);
    if (!statement.reader) return { rows: [], rowsAffected: statement.run(...params).changes };
    if (wants !== "first") return { rows: statement.all(...params) as RawRow[] };
    const row = statement.get(...params) as RawRow | undefined;
    return { rows: row ? [row] : [] };
  }

  const connection: BlockingConnection = {
    run,
    stream: (sql, params, { chain }) => openCursor(client, prepare(sql, chain), params, spills),
    define({ name, scalar, aggregate }) {
      if (defined.has(name)) return;
      endReads();
      const options = { deterministic: true, safeIntegers: true, varargs: true, ...(aggregate as { step(): void }) };
      if (scalar) client.function(name, options, scalar as () => unknown);
      else client.aggregate(name, options);
      defined.add(name);
    },
    withoutWaiting(step) {
      // Unlike `pragma`, a statement that gives rows may run while another is being read.
      const setting = (value = ""): unknown => client.prepare(`PRAGMA busy_timeout${value}`).pluck().get();
      const own = setting();
      setting("=0");
      try {
        return step();
      } finally {
        setting(`=${own}`);
      }
    },
  };

  return {
    engine: sqlite,
    connection: waitingForLocks(connection, busyTimeout),
    close() {
      endReads();
      client.close();
    },
  };
}
