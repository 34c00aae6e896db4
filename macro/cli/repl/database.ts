// The REPL's `db`.
import type { Query } from "../../../runtime/contract/query.js";
import type { Database } from "../../../runtime/database/database.js";
import type { CallOptions } from "../../../runtime/database/options.js";
import { isChain } from "../session/results.js";
import { type Session, WRITE_ADVICE } from "../session/session.js";

/** Where a method takes its options, if not second. */
const OPTIONS_AT: Readonly<Record<string, number>> = { pull: 2, copyTo: 2, compute: 2 };
/** The writes that take no chain that writes, which is refused when it is compiled. */
const LOADS = ["copyTo", "compute"];

type Method = (...args: unknown[]) => unknown;

/** Sends each chain to the database that has its tables, lets Ctrl-C cancel each call, and guards against writes. */
export function replDatabase(session: Session, mayWrite: boolean, signalNow: () => AbortSignal): Database {
  const guarded = (target: Database, choose: (query: Query) => Database): Database =>
    new Proxy(target, {
      get(_, name) {
        const member: unknown = Reflect.get(target, name);
        if (typeof member !== "function" || typeof name !== "string" || name === "constructor") return member;
        return (...args: unknown[]) => {
          if (!mayWrite && LOADS.includes(name)) throw new Error(`${name} writes to the database. ${WRITE_ADVICE}`);
          const [first] = args;
          const position = OPTIONS_AT[name] ?? 1;
          args[position] = { signal: signalNow(), ...(args[position] as CallOptions | undefined) };
          if (name === "transaction") args[0] = (tx: Database) => (first as Method)(guarded(tx, () => tx));
          return (member as Method).apply(isChain(first) ? choose(first) : target, args);
        };
      },
    });
  return guarded(session.db, (query) => session.databaseOf(query));
}
