// All connections of one database share a session on the server, which holds the settings and the temporary views.
// With one each, a connection would miss another's inserts, as a session remembers which files a table has.
import { TidychainError } from "../../contract/errors.js";
import { plain } from "../../contract/request.js";
import { quoteName } from "../../contract/spark.js";
import { translate } from "../../engines/spark/errors.js";
import { requireVersion, SETTINGS } from "../../engines/spark/settings.js";
import { unsent } from "../../engines/unsent.js";
import { GRACE_MS } from "../../sessions/deadlines.js";
import { type Channel, openChannel } from "./channel.js";
import { execute } from "./execution.js";
import type { AnalyzeAnswer, Caller, Method } from "./messages.js";
import type { Packages } from "./packages.js";
import { planOf } from "./plan.js";
import type { Address } from "./url.js";

/** How long closing waits for the statements that tidy up. */
const TIDYING_MS = 10_000;

export class Sessions {
  readonly packages: Packages;
  readonly address: Address;
  /** SQL to run when the database is closed. */
  readonly atClose = new Set<string>();
  /** Set once the database has begun to close. */
  isEnding = false;
  #current: Caller | undefined;
  /** Statements may still be running in these. */
  readonly #retired: Caller[] = [];
  readonly #notices = new Set<Promise<unknown>>();

  constructor(packages: Packages, address: Address) {
    this.packages = packages;
    this.address = address;
  }

  /** The session for a statement. Callers that find none each start one, so that none waits on another's connection. */
  async current(channel: Channel, signal?: AbortSignal): Promise<Caller> {
    if (this.#current) return this.#current;
    const started = await this.#start(channel, signal);
    if (this.#current) this.notify("ReleaseSession", started);
    this.#current ??= started;
    return this.#current;
  }

  /** Later statements get a new session. */
  retire(session: Caller): void {
    if (this.#current !== session) return;
    this.#current = undefined;
    this.#retired.push(session);
  }

  /** Sends a request whose answer does not matter, over a new connection, as the usual one may have broken. */
  notify(method: Method, request: object): void {
    const channel = openChannel(this.packages, this.address);
    const sent = Promise.allSettled([channel.call(method, request, AbortSignal.timeout(GRACE_MS))]).then(() => {
      channel.close();
      this.#notices.delete(sent);
    });
    this.#notices.add(sent);
  }

  /** Never fails. Releasing a session stops what still runs in it. */
  async end(): Promise<void> {
    if (this.atClose.size) await Promise.allSettled([this.#tidy()]);
    if (this.#current) this.retire(this.#current);
    for (const session of this.#retired.splice(0)) this.notify("ReleaseSession", session);
    await Promise.all(this.#notices);
  }

  async #tidy(): Promise<void> {
    const channel = openChannel(this.packages, this.address);
    const signal = AbortSignal.timeout(TIDYING_MS);
    try {
      const session = await this.current(channel, signal);
      for (const sql of this.atClose) await Promise.allSettled([this.#run(channel, session, sql, signal)]);
    } finally {
      channel.close();
    }
  }

  /** For a statement that gives no rows. */
  async #run(channel: Channel, session: Caller, sql: string, signal?: AbortSignal): Promise<void> {
    const operation = { ...session, operation: crypto.randomUUID() };
    await execute(this.packages, channel, operation, planOf(sql, [], plain(sql)), signal).next();
    await channel.call("ReleaseExecute", { ...operation, all: {} }, signal);
  }

  async #start(channel: Channel, signal?: AbortSignal): Promise<Caller> {
    const { userId, userAgent, database } = this.address;
    const fresh = { session: crypto.randomUUID(), user: { id: userId }, agent: userAgent };
    let session: Caller | undefined;
    try {
      const answer = await channel.call<AnalyzeAnswer>("AnalyzePlan", { ...fresh, version: {} }, signal);
      // From here on, the server refuses a request if it has lost the session and made a new one under the same id.
      session = { ...fresh, instance: answer.instance };
      requireVersion(answer.version?.text);
      const pairs = Object.entries(SETTINGS).map(([key, value]) => ({ key, value }));
      await channel.call("Config", { ...session, change: { set: { pairs } } }, signal);
      if (database) await this.#run(channel, session, `USE ${database.split(".").map(quoteName).join(".")}`, signal);
      return session;
    } catch (error) {
      if (session) this.notify("ReleaseSession", session);
      if (error instanceof TidychainError) throw unsent(error);
      const { message, engineCode } = translate(error, plain("")) as TidychainError;
      throw Object.assign(new TidychainError("CONNECTION_FAILED", `Cannot connect to Spark: ${message}`), {
        engineCode,
      });
    }
  }
}
