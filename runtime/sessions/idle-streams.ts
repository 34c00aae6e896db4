// A stream whose iterator was dropped holds its connection until the garbage collector finds it, which may be never.
// So while callers wait for a pool, a stream that nobody reads loses its connection to them.
import { fail } from "../contract/errors.js";
import type { Cursor, Request } from "../contract/request.js";

/** Short enough for the waiting caller to get the connection before it gives up. */
const IDLE_MS = 20_000;

interface Watched {
  readonly rowsRead: () => number;
  readonly reclaim: () => void;
}

export class IdleStreams {
  readonly #open = new Set<Watched>();

  get count(): number {
    return this.#open.size;
  }

  watch(cursor: Cursor, { rowsRead }: Request): Cursor {
    if (!rowsRead) return cursor;
    let isFetching = false;
    let isReclaimed = false;
    let closing: Promise<unknown> | undefined;
    const close = (): Promise<unknown> => {
      this.#open.delete(watched);
      closing ??= Promise.allSettled([cursor.close()]);
      return closing;
    };
    const watched: Watched = {
      // NaN equals nothing, so a stream that waits for the database never counts as idle.
      rowsRead: () => (isFetching ? NaN : rowsRead()),
      reclaim() {
        isReclaimed = true;
        void close();
      },
    };
    this.#open.add(watched);

    async function next(): Promise<Awaited<ReturnType<Cursor["next"]>>> {
      if (isReclaimed) {
        const problem = `Nobody read this stream for ${IDLE_MS / 1000} seconds while other work waited for a connection`;
        fail("BUSY", `${problem}, so it was closed. Use a larger pool, or collect the rows first.`);
      }
      isFetching = true;
      try {
        return await cursor.next();
      } finally {
        isFetching = false;
      }
    }
    return { next, close };
  }

  /** Call this on starting to wait for a connection, and what it returns when the wait is over. */
  whileWaiting(): () => void {
    if (!this.#open.size) return () => {};
    const before = Array.from(this.#open, (stream) => ({ stream, rows: stream.rowsRead() }));
    const timer = setTimeout(() => {
      before.find(({ stream, rows }) => this.#open.has(stream) && stream.rowsRead() === rows)?.stream.reclaim();
    }, IDLE_MS);
    return () => clearTimeout(timer);
  }
}
