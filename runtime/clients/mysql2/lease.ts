// A connection for as long as tidychain has it, in the session that the dialect needs.
import { fail } from "../../contract/errors.js";
import type { Connection } from "../../contract/driver.js";
import { plain, type RawRow, type Request } from "../../contract/request.js";
import { StreamCursor } from "./cursor.js";
import type { Line } from "./line.js";
import { LIST_VIEWS } from "../../engines/mysql/reuse.js";
import { runRequest, type Wire } from "../../engines/mysql/run.js";
import type { SessionStatements } from "../../engines/mysql/settings.js";

export interface Lease extends Connection {
  /** Waits for what is running, and restores the session. Never fails, but may close the connection. */
  end(): Promise<void>;
}

const say = (line: Line, text: string): Promise<unknown> => line.send({ text, params: [] }, plain(text));

async function requireUnicode(line: Line): Promise<void> {
  const [charsets] = (await say(line, "SELECT @@character_set_client, @@character_set_results")) as RawRow[];
  if (charsets!.every((name) => name === "utf8mb4")) return;
  fail("BAD_CLIENT", 'This client would turn some characters into "?". Create it with { charset: "utf8mb4" }.');
}

export async function lease(line: Line, { enter, leave }: SessionStatements, prepare: boolean): Promise<Lease> {
  if (leave && !line.isReady) await requireUnicode(line);
  if (leave || !line.isReady) await say(line, enter);
  if (!line.isReady) {
    const views = (await say(line, LIST_VIEWS)) as RawRow[];
    line.views = new Set(views.map(([name]) => String(name).toLowerCase()));
  }
  line.isReady = true;

  const wire: Wire = { inTransaction: line.inTransaction, send: (each, request) => line.send(each, request, prepare) };
  let cursor: StreamCursor | undefined;
  let last: Promise<unknown> = Promise.resolve();

  function inTurn<T>(step: () => T | Promise<T>): Promise<T> {
    const result = last.then(() => cursor?.drain()).then(step);
    last = result.catch(() => {});
    return result;
  }

  return {
    query: (request: Request) => inTurn(() => runRequest(wire, request)),
    open: (request) =>
      inTurn(() => (request.signal?.throwIfAborted(), (cursor = new StreamCursor(line, request, prepare)))),
    end: () => inTurn(async () => void (leave && (await say(line, leave)))).catch(() => line.abandon()),
  };
}
