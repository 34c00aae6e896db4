// A temporary table lives on one connection. From the first one on, a pool keeps that connection aside, and sends it
// every statement that names such a table, and every transaction, since what those will name is not known yet.
import { fail } from "../contract/errors.js";
import { type Awaitable, plain, type Request } from "../contract/request.js";
import { retryOnce } from "./retry.js";
import { guarded, namesAny, type Reserved, type Runner, type Session } from "./session.js";
import { takingTurns } from "./turns.js";

interface Pinned {
  readonly session: Session;
  readonly connection: Reserved;
  /** In lower case. */
  readonly tables: Set<string>;
}

export function pinning(pooled: Session, poolSize: number, busyTimeout?: number): Session {
  let pinned: Pinned | undefined;
  let reserving: Promise<Pinned> | undefined;
  // Without this, a statement could quietly read a lasting table that has the name of a lost temporary one.
  const lost = new Set<string>();

  function unpin(): void {
    pinned?.connection.release();
    for (const table of pinned?.tables ?? []) lost.add(table);
    pinned = undefined;
    reserving = undefined;
  }

  async function reservePinned(signal?: AbortSignal): Promise<Pinned> {
    const connection = await pooled.reserve(signal, plain("SELECT 1"));
    const watched = guarded(connection, async (step) => {
      try {
        return await step();
      } catch (error) {
        if (connection.isLost?.() && pinned?.connection === connection) unpin();
        throw error;
      }
    });
    pinned = { connection, session: takingTurns(watched, busyTimeout), tables: new Set() };
    return pinned;
  }

  function refuseLost({ statement, chain }: Request): void {
    const table = chain && statement.tables?.find((name) => lost.has(name));
    if (!table) return;
    const problem = `The temporary table ${JSON.stringify(table)} was lost with its connection.`;
    fail("TEMPORARY_TABLE_LOST", `${problem} Create it again with copyTo or compute.`);
  }

  function sessionFor(request: Request): Session {
    refuseLost(request);
    return pinned && (poolSize === 1 || namesAny(request, pinned.tables)) ? pinned.session : pooled;
  }

  /** The pool retries by itself. After the pinned connection dies, `choose` leads to the pool or to an error. */
  async function route<T>(
    signal: AbortSignal | undefined,
    choose: () => Session,
    step: (session: Session) => Awaitable<T>,
  ): Promise<T> {
    const chosen = choose();
    try {
      return await step(chosen);
    } catch (error) {
      if (chosen === pooled) throw error;
      return retryOnce(error, signal, () => step(choose()));
    }
  }

  const checkingLost = (runner: Runner): Runner => ({
    run(request) {
      refuseLost(request);
      return runner.run(request);
    },
    open(request) {
      refuseLost(request);
      return runner.open(request);
    },
  });

  return {
    end: unpin,
    run(request) {
      if (!pinned && !lost.size) return pooled.run(request);
      const choose = (): Session => sessionFor(request);
      return route(request.signal, choose, (session) => session.run(request));
    },
    open(request) {
      const choose = (): Session => sessionFor(request);
      return route(request.signal, choose, (session) => {
        return session.open({ ...request, sharesConnection: session !== pooled });
      });
    },
    async reserve(signal, opening) {
      const choose = (): Session => pinned?.session ?? pooled;
      const connection = await route(signal, choose, (session) => session.reserve(signal, opening));
      return { ...checkingLost(connection), release: connection.release };
    },
    async pin(table, signal) {
      // Finds out now if the pinned connection has died, while the table can still go to a new one.
      await Promise.allSettled([pinned?.session.run({ ...plain("SELECT 1"), signal })]);
      reserving ??= reservePinned(signal).catch((error: unknown) => {
        reserving = undefined;
        throw error;
      });
      const { tables } = await reserving;
      const name = table.toLowerCase();
      const existed = tables.has(name);
      const wasLost = lost.delete(name);
      tables.add(name);
      return (created) => {
        if (created || existed) return;
        tables.delete(name);
        if (wasLost) lost.add(name);
      };
    },
  };
}
