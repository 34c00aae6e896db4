// Before version 4.3, the package has no signals and no parsers for one query, and it does not tell a reserved connection
// that its socket has closed: the next statement would crash the process, or run on a new socket outside the transaction.
import type { Connection, PoolDriver, PooledConnection } from "../../contract/driver.js";
import { hasCode, TidychainError } from "../../contract/errors.js";
import { plain, type Request, type Result } from "../../contract/request.js";
import { postgres, requireCommitted } from "../../engines/postgres/engine.js";
import { translate } from "../../engines/postgres/errors.js";
import { parserFor } from "../../engines/postgres/values.js";
import { onAbort } from "../../sessions/deadlines.js";
import { CLOSE_SECONDS, UNKNOWN_OID } from "./send.js";

interface Rows extends Array<(Buffer | null)[]> {
  readonly columns?: readonly { readonly type: number }[] | null;
  readonly count: number | null;
  readonly command: string;
}

interface Pending extends Promise<Rows> {
  raw(): Pending;
  cancel(): unknown;
  /** What `cancel` calls in version 3, which drops its promise, and so would leave a failure unhandled. */
  readonly canceller?: (pending: Pending) => Promise<unknown>;
}

export interface EarlySender {
  unsafe(text: string, params: unknown[], options: object): Pending;
  typed(value: unknown, oid: number): unknown;
}

export interface EarlyPool extends EarlySender {
  readonly options: { readonly max: number; onclose?: (id: number, ...more: unknown[]) => unknown };
  reserve(): Promise<EarlySender & { release(): void }>;
  end(options: { timeout: number }): Promise<void>;
}

/** Hears which of the pool's connections a statement went to. */
type OnExecute = (connection: { id: number }) => boolean;

const cancel = async (pending: Pending): Promise<unknown> => pending.canceller?.(pending) ?? pending.cancel();

function resultOf(rows: Rows): Result {
  const parsers = rows.columns?.map(({ type }) => parserFor(type)) ?? [];
  const cellOf = (bytes: Buffer | null, index: number): unknown => bytes && parsers[index]!(bytes.toString());
  // After a statement that failed part way, the package starts the next result with a hole for each row that it had read.
  const sent = Array.from(rows).filter((row) => row !== undefined);
  return { rows: sent.map((row) => row.map(cellOf)), rowsAffected: rows.count ?? 0 };
}

export function earlyConnection(sql: EarlySender, prepare: boolean, onexecute?: OnExecute): Connection {
  async function send(text: string, params: unknown[], { signal }: Request, isNamed: boolean): Promise<Rows> {
    const typed = params.map((param) => sql.typed(param, UNKNOWN_OID));
    const pending = sql.unsafe(text, typed, { prepare: isNamed, simple: false, onexecute }).raw();
    let cancelling: Promise<unknown> | undefined;
    const stopListening = onAbort(signal, () => {
      cancelling = cancel(pending).catch(() => {});
    });
    try {
      return await pending;
    } finally {
      stopListening();
      // A cancel that is still on its way would hit the next statement.
      await cancelling;
    }
  }

  return {
    async run(text, params, request) {
      const { chain, inTransaction } = request;
      return resultOf(
        await send(text, params, request, prepare && !!chain && !(inTransaction && chain.columns.length)),
      );
    },
    commit: async (text, params, request) => requireCommitted(await send(text, params, request, false)),
  };
}

export function earlyDriver(sql: EarlyPool, prepare: boolean): PoolDriver {
  /** By the id of each connection that is reserved, what to call if it closes. */
  const watchers = new Map<number, () => void>();
  const { onclose } = sql.options;
  sql.options.onclose = (id, ...more) => {
    watchers.get(id)?.();
    return onclose?.(id, ...more);
  };

  async function acquire(): Promise<PooledConnection> {
    const reserved = await sql.reserve().catch((error: unknown) => Promise.reject(translate(error, plain(""), true)));
    let id: number | undefined;
    let isClosed = false;
    let last: Promise<unknown> | undefined;
    const inner = earlyConnection(reserved, prepare, (connection) => {
      id = connection.id;
      watchers.set(id, () => (isClosed = true));
      return true;
    });

    const watched =
      <T>(step: (text: string, params: unknown[], request: Request) => T | Promise<T>) =>
      (text: string, params: unknown[], request: Request): Promise<T> => {
        if (isClosed) throw new TidychainError("CONNECTION_FAILED", "The connection to Postgres has ended.");
        const pending = Promise.resolve(step(text, params, request));
        last = pending.catch((error: unknown) => {
          isClosed ||= hasCode(translate(error, request), "CONNECTION_LOST");
        });
        return pending;
      };
    const run = watched(inner.run);

    function release(): void {
      if (id !== undefined) watchers.delete(id);
      // The pool has taken a closed one back already.
      if (!isClosed) reserved.release();
    }

    /** The package cannot hang up. The connection goes back only once it has answered, and rolled back. */
    async function destroy(): Promise<void> {
      await last;
      await Promise.allSettled([isClosed || run("ROLLBACK", [], plain("ROLLBACK"))]);
      release();
    }

    return { run, commit: watched(inner.commit!), release, destroy: () => void destroy() };
  }

  return {
    engine: postgres,
    pool: { size: sql.options.max, acquire },
    close: () => sql.end({ timeout: CLOSE_SECONDS }),
  };
}
