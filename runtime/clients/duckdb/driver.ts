import type { SingleDriver } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { duckdb } from "../../engines/duckdb/engine.js";
import type { Client, Instance } from "./client.js";
import { connectionOf, type DuckdbConnection, wrapped } from "./connection.js";
import { withSavepoints } from "./savepoints.js";
import { borrowedInUtc, USE_UTC } from "./utc.js";
import { requireVersion } from "./version.js";
import { Work } from "./work.js";

const IDLE_READERS = 4;

/** Runs everything on one connection of the application's, and so sees its temporary tables and settings. */
export function connectionDriver(client: Client): SingleDriver {
  const work = new Work();
  return {
    engine: duckdb,
    connection: withSavepoints(wrapped(borrowedInUtc(connectionOf(client, false)), work.guard)),
    close: () => work.finish([client]).then(() => client.closeSync()),
  };
}

/** Reads run side by side, each on a connection of its own. Writes, transactions and temporary tables share one. */
export function instanceDriver(instance: Instance): SingleDriver {
  const work = new Work();
  const clients = new Set<Client>();
  const idle: Client[] = [];
  let writing: Promise<DuckdbConnection> | undefined;

  async function connect(): Promise<Client> {
    const client = await instance
      .connect()
      .catch((error: Error) => fail("CONNECTION_FAILED", `Cannot connect to DuckDB: ${error.message}`));
    clients.add(client);
    const answer = await client.runAndReadAll(`${USE_UTC}; SELECT version()`);
    requireVersion(String(answer.getRows()[0]![0]));
    return client;
  }

  function discard(client: Client): void {
    if (clients.delete(client)) client.closeSync();
  }

  const readers: DuckdbConnection = {
    async run(...command) {
      const client = idle.pop() ?? (await connect());
      try {
        return await connectionOf(client, true).run(...command);
      } finally {
        if (idle.length < IDLE_READERS) idle.push(client);
        else discard(client);
      }
    },
    async stream(...command) {
      const client = idle.pop() ?? (await connect());
      try {
        const cursor = await connectionOf(client, true).stream(...command);
        const close = async (): Promise<void> => {
          await cursor.close();
          // Only another statement ends a query that was left half read.
          await client.run("SELECT 1").finally(() => discard(client));
        };
        return { next: cursor.next, close };
      } catch (error) {
        discard(client);
        throw error;
      }
    },
    load: () => undefined,
  };

  function writerConnection(): Promise<DuckdbConnection> {
    writing ??= connect().then((client) => connectionOf(client, false));
    return writing;
  }

  const writer: DuckdbConnection = {
    run: async (...command) => (await writerConnection()).run(...command),
    stream: async (...command) => (await writerConnection()).stream(...command),
    load: async (...command) => (await writerConnection()).load(...command),
  };

  return {
    engine: duckdb,
    connection: withSavepoints(wrapped(writer, work.guard)),
    beside: wrapped(readers, work.guard),
    async close() {
      await work.finish(clients);
      clients.forEach(discard);
      instance.closeSync();
    },
  };
}
