// A lone connection of the application, which it may go on using between tidychain's calls.
import type { Connection as Client } from "mysql2";
import { fail } from "../../contract/errors.js";
import type { Connection } from "../../contract/driver.js";
import type { Request } from "../../contract/request.js";
import { markUnknown } from "../../sessions/retry.js";
import { type Lease, lease } from "./lease.js";
import { Line } from "./line.js";
import { BORROWED_CONNECTION } from "../../engines/mysql/settings.js";

export function single(client: Client, prepare: boolean): Connection & { close(): Promise<unknown> } {
  const line = Line.of(client);
  let held: Lease | undefined;
  /** Running statements and open cursors. */
  let users = 0;
  let isOwnTransaction = false;
  let isClosed = false;

  async function enter(): Promise<Lease> {
    if (isClosed) fail("CLOSED", "The database was closed.");
    held ??= await lease(line, BORROWED_CONNECTION, prepare);
    users++;
    return held;
  }

  async function leave(): Promise<void> {
    if (--users || isOwnTransaction) return;
    const ending = held?.end();
    held = undefined;
    await ending;
  }

  async function query(request: Request): Promise<Awaited<ReturnType<Connection["query"]>>> {
    const { text } = request;
    const begins = !request.chain && text.endsWith("BEGIN");
    const connection = await enter();
    try {
      // BEGIN would commit it.
      if (begins && line.inTransaction()) fail("BUSY", "The application has a transaction open on this connection.");
      const outcome = await connection.query(request);
      isOwnTransaction ||= begins;
      return outcome;
    } catch (error) {
      throw markUnknown(error, { ...request, writes: text === "COMMIT" || (request.writes && !isOwnTransaction) });
    } finally {
      if (text === "COMMIT" || text === "ROLLBACK") isOwnTransaction = false;
      await leave();
    }
  }

  return {
    query,
    async open(request) {
      const connection = await enter();
      try {
        const { next, close } = await connection.open(request);
        return { next, close: async () => (await close(), leave()) };
      } catch (error) {
        await leave();
        throw error;
      }
    },
    async close() {
      if (isClosed) return;
      isClosed = true;
      if (users || !line.isAlive) line.abandon();
      else await new Promise((resolve) => client.end(resolve));
    },
  };
}
