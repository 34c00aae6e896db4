// The driver of a SQLite that runs in this process, through any of its clients.
import type { SingleDriver } from "../../contract/driver.js";
import type { CompiledChain } from "../../contract/query.js";
import type { Request, Result } from "../../contract/request.js";
import type { SqliteFunction } from "../../contract/statement.js";
import { joining } from "../../sessions/joining.js";
import { openCursor } from "./cursor.js";
import type { OpenScratch, SqliteDatabase, SqliteStatement } from "./database.js";
import { refuseFunction, sqlite } from "./engine.js";
import { type BlockingConnection, waitingForLocks } from "./locks.js";
import { needsBigints } from "./plain-cells.js";

const MAX_STATEMENTS = 500;
const FUNCTION_OPTIONS = { deterministic: true, safeIntegers: true, varargs: true } as const;

export function embeddedDriver(client: SqliteDatabase, openScratch: OpenScratch, busyTimeout?: number): SingleDriver {
  const statements = new Map<string, { statement: SqliteStatement; chain?: CompiledChain }>();
  const defined = new Set<string>();
  const spills = new Set<() => void>();
  const endReads = (): void => spills.forEach((spill) => spill());

  function prepare(sql: string, chain?: CompiledChain): SqliteStatement {
    const statement = client.prepare(sql).safeIntegers(needsBigints(chain));
    return statement.reader ? statement.raw() : statement;
  }

  function cached(sql: string, chain?: CompiledChain): SqliteStatement {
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
    if (wants !== "first") return { rows: statement.all(...params) };
    const row = statement.get(...params);
    return { rows: row ? [row] : [] };
  }

  function define({ name, scalar, aggregate, isFallback }: SqliteFunction): void {
    if (defined.has(name)) return;
    endReads();
    if (!isFallback || !prepare("SELECT 1 FROM pragma_function_list WHERE name = ?").get(name)) {
      if (!(scalar ? client.function : client.aggregate)) refuseFunction(name);
      if (scalar) client.function!(name, FUNCTION_OPTIONS, scalar);
      else client.aggregate!(name, { ...FUNCTION_OPTIONS, ...aggregate });
    }
    defined.add(name);
  }

  const connection: BlockingConnection = {
    run,
    define,
    stream: (sql, params, { chain }) => openCursor(prepare(sql, chain).iterate(...params), spills, openScratch),
    withoutWaiting(step) {
      const setting = (value = ""): unknown => prepare(`PRAGMA busy_timeout${value}`).get()![0];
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
    connection: joining(waitingForLocks(connection, busyTimeout), () => client.inTransaction),
    close() {
      endReads();
      client.close();
    },
  };
}
