// One ODBC connection. Each call takes a thread, and a connection takes one call at a time.
import { fail, TidychainError } from "../../contract/errors.js";
import type { Connection, Driver } from "../../contract/driver.js";
import { plain, type Request } from "../../contract/request.js";
import { hasCode } from "../../sessions/retry.js";
import { type Diagnostic, diagnosticOf, type OdbcConnection, type OdbcResult, type Send } from "./client.js";

/** All that is particular to the engine behind the driver. */
export interface Flavor extends Pick<Driver, "dialect" | "begin" | "explain" | "storage"> {
  /** Added to the connection string. */
  readonly attributes?: string;
  /** What a new connection runs first. */
  readonly setUp?: string;
  /** Gives the UTF-8 bytes of an expression of text, in hexadecimal. */
  hex(text: string): string;
  connection(send: Send, inTransaction: () => boolean): Connection;
  translate(diagnostic: Diagnostic, request: Request): unknown;
}

export interface Link extends Connection {
  /** Whether the next user would find it as the first did. Waits for what is running. */
  isReusable(): Promise<boolean>;
  close(): Promise<unknown>;
}

const CANCEL_INTERVAL_MS = 100;
const SAMPLE = "é🐧";

/** Drivers convert text by the locale, and put "?" for what it lacks. */
async function requireUnicode(send: Send, { hex }: Flavor): Promise<void> {
  const text = `SELECT ${hex("?")} AS bound, ${hex(`'${SAMPLE}'`)} AS spelled, '${SAMPLE}' AS returned`;
  const [row] = await send(text, [SAMPLE], plain(text));
  const isIntact = (cell: unknown): boolean => Buffer.from(String(cell), "hex").toString() === SAMPLE;
  if (isIntact(row!.bound) && isIntact(row!.spelled) && row!.returned === SAMPLE) return;
  fail("BAD_CLIENT", "This ODBC driver garbles text outside ASCII. Use its Unicode version, and a database in UTF-8.");
}

export function link(client: OdbcConnection, flavor: Flavor): Link {
  let last: Promise<unknown> = Promise.resolve();
  let ready: Promise<void> | undefined;
  let ended: "lost" | "closed" | undefined;
  let inTransaction = false;

  async function sendNow(text: string, params: readonly unknown[], request: Request): Promise<OdbcResult> {
    const { signal } = request;
    signal?.throwIfAborted();
    if (ended === "closed") fail("CLOSED", "The database was closed.");
    if (ended) throw new TidychainError("CONNECTION_FAILED", "The ODBC connection has ended.");
    if (params.some((param) => typeof param === "string" && param.includes("\0"))) {
      fail("BAD_VALUE", "A value holds the character U+0000, at which ODBC would cut it.");
    }
    let timer: NodeJS.Timeout | undefined;
    const cancel = (): void => void client.cancel().catch(() => {});
    // Cancelling does nothing to a statement that still waits for its thread.
    const keepCancelling = (): void => (cancel(), void (timer = setInterval(cancel, CANCEL_INTERVAL_MS)));
    signal?.addEventListener("abort", keepCancelling);
    try {
      const result = (await client.query(text, (params.length ? params : undefined) as never)) as OdbcResult;
      if (/^(BEGIN\b|COMMIT$|ROLLBACK$)/.test(text)) inTransaction = text.startsWith("BEGIN");
      return result;
    } catch (thrown) {
      const diagnostic = diagnosticOf(thrown);
      if (diagnostic.state === "HY008" && signal?.aborted) throw signal.reason;
      const error = flavor.translate(diagnostic, request);
      if (hasCode(error, "CONNECTION_LOST")) ended = "lost";
      throw error;
    } finally {
      signal?.removeEventListener("abort", keepCancelling);
      clearInterval(timer);
    }
  }

  async function setUp(): Promise<void> {
    if (flavor.setUp) await sendNow(flavor.setUp, [], plain(flavor.setUp));
    await requireUnicode(sendNow, flavor);
  }

  const send: Send = (text, params, request) => {
    const result = last.then(() => (ready ??= setUp())).then(() => sendNow(text, params, request));
    last = result.catch(() => {});
    return result;
  };

  return {
    ...flavor.connection(send, () => inTransaction),
    isReusable: () => last.then(() => !ended && !inTransaction),
    async close() {
      if (ended === "closed") return;
      ended = "closed";
      await Promise.allSettled([client.cancel(), last]);
      // Closing fails on a connection that is lost already.
      await Promise.allSettled([client.close()]);
    },
  };
}
