// One ODBC connection. Each call takes a thread, and a connection takes one call at a time.
import type { Connection, Engine } from "../../contract/driver.js";
import { fail, TidychainError } from "../../contract/errors.js";
import { plain, type Request } from "../../contract/request.js";
import { unsent } from "../../engines/unsent.js";
import { onAbort, sleep } from "../../sessions/deadlines.js";
import type { ClosableConnection } from "../../sessions/own-pool.js";
import { type Diagnostic, diagnosticOf, type OdbcConnection, type OdbcResult, type Send } from "./client.js";

/** All that is particular to the engine behind the driver. */
export interface Flavor {
  readonly engine: Engine;
  /** Added to the connection string. */
  readonly attributes?: string;
  /** What a new connection runs first. */
  setUp?(connection: Connection): Promise<unknown>;
  /** Gives the UTF-8 bytes of an expression of text, in hexadecimal. */
  hex(text: string): string;
  connection(send: Send): Connection;
  translate(diagnostic: Diagnostic, request: Request): unknown;
}

/** Cancelling does nothing to a statement that still waits for its thread, so it is repeated after these pauses. */
const PAUSES_MS = [100, 200, 400, 800, 1500];
const SAMPLE = "é🐧";

/** Drivers convert text by the locale, and put "?" for what it lacks. */
async function requireUnicode(send: Send, { hex }: Flavor): Promise<void> {
  const text = `SELECT ${hex("?")} AS bound, ${hex(`'${SAMPLE}'`)} AS spelled, '${SAMPLE}' AS returned`;
  const [row] = await send(text, [SAMPLE], plain(text));
  const isIntact = (cell: unknown): boolean => Buffer.from(String(cell), "hex").toString() === SAMPLE;
  if (isIntact(row!.bound) && isIntact(row!.spelled) && row!.returned === SAMPLE) return;
  fail("BAD_CLIENT", "This ODBC driver garbles text outside ASCII. Use its Unicode version, and a database in UTF-8.");
}

export function odbcConnection(client: OdbcConnection, flavor: Flavor): ClosableConnection {
  /** A cursor may fetch while another statement runs. */
  let last: Promise<unknown> = Promise.resolve();
  let ready: Promise<void> | undefined;
  let running: Promise<unknown> | undefined;
  let ended: TidychainError | undefined;

  async function cancel(statement: Promise<unknown>): Promise<void> {
    const over = Promise.allSettled([statement]);
    for (const milliseconds of PAUSES_MS) {
      if (running !== statement) return;
      await Promise.allSettled([client.cancel()]);
      await Promise.race([over, sleep(milliseconds)]);
    }
  }

  const sendNow: Send = async (text, params, request) => {
    const { signal } = request;
    signal?.throwIfAborted();
    if (ended) throw ended;
    if (params.some((param) => typeof param === "string" && param.includes("\0"))) {
      fail("BAD_VALUE", "A value holds the character U+0000, at which ODBC would cut it.");
    }
    const statement = client.query(text, (params.length ? params : undefined) as never);
    running = statement;
    const stopListening = onAbort(signal, () => void cancel(statement));
    try {
      return (await statement) as OdbcResult;
    } catch (thrown) {
      const diagnostic = diagnosticOf(thrown);
      if (diagnostic.state === "HY008" && signal?.aborted) throw signal.reason;
      throw ended ?? flavor.translate(diagnostic, request);
    } finally {
      running = undefined;
      stopListening();
    }
  };

  async function setUp(): Promise<void> {
    try {
      await flavor.setUp?.(flavor.connection(sendNow));
      await requireUnicode(sendNow, flavor);
    } catch (error) {
      throw unsent(error);
    }
  }

  const send: Send = (text, params, request) => {
    ready ??= setUp();
    const result = last.then(() => ready).then(() => sendNow(text, params, request));
    last = result.catch(() => {});
    return result;
  };

  return {
    ...flavor.connection(send),
    async close(reason = new TidychainError("CONNECTION_FAILED", "The ODBC connection has ended.")) {
      if (ended) return;
      ended = reason;
      if (running) void cancel(running);
      await last;
      // Closing fails on a connection that is lost already.
      await Promise.allSettled([client.close()]);
    },
  };
}
