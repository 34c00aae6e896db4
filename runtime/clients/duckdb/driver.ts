import { fail } from "../../contract/errors.js";
import { mentions } from "../../engines/mentions.js";
import type { Connection, Driver, Session } from "../../contract/driver.js";
import type { Awaitable, Cursor, Request } from "../../contract/request.js";
import { guarded, share } from "../../sessions/turns.js";
import type { Client, Instance } from "./client.js";
import { connectionOf } from "./connection.js";
import { withSavepoints } from "./savepoints.js";
import { duckdbStorage } from "../../engines/duckdb/storage.js";
import { borrowedInUtc, USE_UTC } from "./utc.js";

const IDLE_READERS = 4;
const CLOSE_MS = 2000;

/** Closing a connection that is at work would block the event loop, or pull its memory from under it. */
class Work {
  readonly #running = new Set<Promise<unknown>>();
  #closed = false;
  #interrupted = false;

  readonly guard = async <T>(step: () => Awaitable<T>): Promise<T> => {
    if (this.#closed) fail("CLOSED", "The database was closed.");
    const running = (async () => step())();
    this.#running.add(running);
    try {
      return await running;
    } catch (error) {
      if (this.#interrupted) fail("CLOSED", "The database was closed.");
      throw error;
    } finally {
      this.#running.delete(running);
    }
  };

  /** Lets what runs finish, and after a while interrupts it. */
  async finish(clients: Iterable<Client>): Promise<void> {
    this.#closed = true;
    const timer = setInterval(() => {
      this.#interrupted = true;
      for (const client of clients) client.interrupt();
    }, CLOSE_MS);
    await Promise.allSettled(this.#running);
    clearInterval(timer);
  }
}

const driverOf = (session: Session, close: () => Promise<void>): Driver => ({
  dialect: "duckdb",
  session,
  // Each transaction reads a snapshot, and as they take turns, they are serializable.
  begin: () => "BEGIN",
  loads: true,
  explain: "EXPLAIN ",
  storage: duckdbStorage,
  close,
});

/** Runs everything on one connection of the application's, and so sees its temporary tables and settings. */
export function connectionDriver(client: Client, busyTimeout?: number): Driver {
  const work = new Work();
  const connection = guarded(withSavepoints(borrowedInUtc(connectionOf(client, false))), work.guard);
  return driverOf(share(connection, busyTimeout), () => work.finish([client]).then(() => client.closeSync()));
}

/**
 * Reads run side by side, each on a connection of its own. Writes and transactions take turns on one, because DuckDB
 * would refuse the second of two that touch the same row. Temporary tables live there too.
 */
export function instanceDriver(instance: Instance, busyTimeout?: number): Driver {
  const work = new Work();
  const clients = new Set<Client>();
  const idle: Client[] = [];
  const temporaries = new Set<string>();
  let writing: Promise<Connection> | undefined;

  async function connect(): Promise<Client> {
    const client = await instance
      .connect()
      .catch((error: Error) => fail("CONNECTION_FAILED", `Cannot connect to DuckDB: ${error.message}`));
    clients.add(client);
    await client.run(USE_UTC);
    return client;
  }

  function discard(client: Client): void {
    if (clients.delete(client)) client.closeSync();
  }

  const readers: Connection = {
    async query(request) {
      const client = idle.pop() ?? (await connect());
      try {
        return await connectionOf(client, true).query(request);
      } finally {
        if (idle.length < IDLE_READERS) idle.push(client);
        else discard(client);
      }
    },
    async open(request): Promise<Cursor> {
      const client = idle.pop() ?? (await connect());
      try {
        const cursor = await connectionOf(client, true).open(request);
        // Only another statement ends a query that was left half read.
        const end = (): Promise<unknown> => client.run("SELECT 1").finally(() => discard(client));
        return { next: cursor.next, close: async () => (await cursor.close(), end()) };
      } catch (error) {
        discard(client);
        throw error;
      }
    },
  };

  const writerConnection = (): Promise<Connection> =>
    (writing ??= connect().then((client) => withSavepoints(connectionOf(client, false))));
  const lazyWriter: Connection = {
    query: async (request) => (await writerConnection()).query(request),
    open: async (request) => (await writerConnection()).open(request),
  };
  const writer = share(guarded(lazyWriter, work.guard), busyTimeout);
  const reader = guarded(readers, work.guard);
  const connectionFor = ({ writes, chain, text }: Request): Connection =>
    writes || !chain || [...temporaries].some((table) => mentions(text, table)) ? writer : reader;

  const session: Session = {
    query: (request) => connectionFor(request).query(request),
    open: (request) => connectionFor(request).open(request),
    reserve: writer.reserve,
    pin: async (table) => (temporaries.add(table), () => {}),
  };
  return driverOf(session, async () => {
    await work.finish(clients);
    clients.forEach(discard);
    instance.closeSync();
  });
}
