// A temporary table lives on one connection. From the first one on, a pool keeps that connection aside, and sends it
// every statement that names such a table, and every transaction, since what those will name is not known yet.
import { fail } from "../contract/errors.js";
import { mentions } from "../engines/mentions.js";
import { type Connection, plain, type Request, type Reserved, type Session } from "../contract/driver.js";
import { hasCode, markUnknown, retryOnce } from "./retry.js";
import { guarded, share } from "./turns.js";

interface Pinned {
  readonly session: Session;
  readonly connection: Reserved;
  readonly tables: Set<string>;
}

export function pinning(pooled: Session, poolSize: number, busyTimeout?: number): Session & { unpin(): void } {
  let pinned: Pinned | undefined;
  let reserving: Promise<Pinned> | undefined;
  // Without this, a statement could quietly read a lasting table that has the name of a lost temporary one.
  const lost = new Set<string>();

  function unpin(): void {
    pinned?.connection.release();
    for (const table of pinned?.tables ?? []) lost.add(table);
    pinned = reserving = undefined;
  }

  async function reservePinned(): Promise<Pinned> {
    const connection = await pooled.reserve(plain("SELECT 1"));
    const watched = guarded(connection, async (step) => {
      try {
        return await step();
      } catch (error) {
        const dead = hasCode(error, "CONNECTION_LOST") || hasCode(error, "OUTCOME_UNKNOWN");
        if (dead && pinned?.connection === connection) unpin();
        throw error;
      }
    });
    return (pinned = { connection, session: share(watched, busyTimeout), tables: new Set() });
  }

  function refuseLost({ text, chain }: Request): void {
    for (const table of chain ? lost : []) {
      if (!mentions(text, table)) continue;
      const problem = `The temporary table ${JSON.stringify(table)} was lost with its connection.`;
      fail("TEMPORARY_TABLE_LOST", `${problem} Create it again with copyTo or compute.`);
    }
  }

  function sessionFor(request: Request): Session {
    refuseLost(request);
    const needed = poolSize === 1 || [...(pinned?.tables ?? [])].some((table) => mentions(request.text, table));
    return (needed && pinned?.session) || pooled;
  }

  /** The pool retries by itself. After the pinned connection dies, `choose` leads to the pool or to an error. */
  async function route<T>(request: Request, choose: () => Session, step: (on: Session) => T): Promise<Awaited<T>> {
    const chosen = choose();
    if (chosen === pooled) return await step(pooled);
    try {
      return await step(chosen);
    } catch (error) {
      if (request.writes) throw markUnknown(error, request);
      return await retryOnce(error, request, () => step(choose()));
    }
  }

  const checkingLost = (connection: Connection): Connection => ({
    query: (request) => (refuseLost(request), connection.query(request)),
    open: (request) => (refuseLost(request), connection.open(request)),
  });

  return {
    unpin,
    query: (request) =>
      pinned || lost.size
        ? route(
            request,
            () => sessionFor(request),
            (session) => session.query(request),
          )
        : pooled.query(request),
    open: (request) =>
      route(
        request,
        () => sessionFor(request),
        (session) => session.open(session === pooled ? request : { ...request, hold: true }),
      ),
    async reserve(opening) {
      const connection = await route(
        opening,
        () => pinned?.session ?? pooled,
        (session) => session.reserve(opening),
      );
      return { ...checkingLost(connection), release: () => connection.release() };
    },
    async pin(table) {
      // Finds out now if the pinned connection has died, while the table can still go to a new one.
      await Promise.allSettled([pinned?.session.query(plain("SELECT 1"))]);
      reserving ??= reservePinned().catch((error: unknown) => {
        reserving = undefined;
        throw error;
      });
      const held = await reserving;
      const existed = held.tables.has(table);
      const wasLost = lost.delete(table);
      held.tables.add(table);
      return (created) => {
        if (created || existed) return;
        held.tables.delete(table);
        if (wasLost) lost.add(table);
      };
    },
  };
}
