// One physical connection: what is sent over it, how that is stopped, and whether it is still alive.
import type { Connection as Client, FieldPacket, QueryOptions } from "mysql2";
import { TidychainError } from "../../contract/errors.js";
import type { RawRow, Request } from "../../contract/request.js";
import { READ_OPTIONS, rowMender } from "./cells.js";
import { translate } from "../../engines/mysql/errors.js";
import { canRunAgain } from "../../engines/mysql/reuse.js";
import type { Changed, Wire } from "../../engines/mysql/run.js";
import type { Bound } from "../../engines/mysql/statements.js";

/** The server's limit is for all its clients together. */
const MAX_PREPARED = 100;
const KILL_INTERVAL_MS = 100;
const IN_TRANSACTION = 1;

type Internals = Client & { readonly serverStatus: number; readonly stream: { destroy(): void } };

/** A connection outside the pool, which may have none free. */
function connectBeside({ constructor, config }: Client): Client {
  let Plain = constructor;
  if ("release" in Plain.prototype) Plain = Object.getPrototypeOf(Plain);
  const copy: unknown = Object.create(Object.getPrototypeOf(config), Object.getOwnPropertyDescriptors(config));
  return new (Plain as new (options: object) => Client)({ config: copy }).on("error", () => {});
}

const lines = new WeakMap<Client, Line>();

export class Line implements Wire {
  /** Whether what needs doing once for a connection has been done. */
  isReady = false;
  /** The views that its database had then. */
  views: ReadonlySet<string> = new Set();
  private failure?: unknown;
  private readonly listeners = new Set<(error: unknown) => void>();
  private readonly prepared = new Set<string>();

  static of(client: Client): Line {
    if (!lines.has(client)) lines.set(client, new Line(client as Internals));
    return lines.get(client)!;
  }

  private constructor(readonly client: Internals) {
    client.on("error", (error) => this.lose(error));
  }

  get isAlive(): boolean {
    return !this.failure;
  }

  inTransaction = (): boolean => Boolean(this.client.serverStatus & IN_TRANSACTION);

  private lose(error: Error): void {
    this.failure ??= Object.assign(error, { fatal: true });
    for (const listener of this.listeners) listener(this.failure);
  }

  /** Hangs up. The server rolls back what was not committed. */
  abandon(reason: Error = new Error("it was closed")): void {
    this.lose(reason);
    this.client.destroy();
    this.client.stream.destroy();
  }

  /** The client tells only the connection if it dies under a streamed statement. Returns how to stop listening. */
  onLoss(listener: (error: unknown) => void): () => void {
    if (this.failure instanceof TidychainError) throw this.failure;
    if (this.failure) throw new TidychainError("CONNECTION_FAILED", "The connection to MySQL has ended.");
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  optionsFor(sql: string): QueryOptions {
    // Only a function takes the place of the application's.
    const typeCast: QueryOptions["typeCast"] = this.client.config.typeCast === true ? true : (_, next) => next();
    return { ...READ_OPTIONS, sql, typeCast };
  }

  /** Notes that a statement was prepared, and frees the one that has gone unused the longest. */
  remember(sql: string, wanted: boolean): void {
    const keep = wanted && (this.prepared.has(sql) || canRunAgain(sql, this.views));
    this.prepared.delete(sql);
    this.prepared.add(sql);
    if (keep && this.prepared.size <= MAX_PREPARED) return;
    const [oldest] = keep ? this.prepared : [sql];
    this.prepared.delete(oldest!);
    if (this.isAlive) this.client.unprepare(this.optionsFor(oldest!) as never);
  }

  async send({ text, params }: Bound, request: Request, keep = true): Promise<RawRow[] | Changed> {
    const { chain, signal } = request;
    signal?.throwIfAborted();
    const isPrepared = Boolean(chain) || params.length > 0;
    let stopListening = (): void => {};
    const answer = new Promise<RawRow[] | Changed>((resolve, reject) => {
      stopListening = this.onLoss(reject);
      const done = (error: (Error & { fatal?: boolean }) | null, result: unknown, fields?: FieldPacket[]): void => {
        if (error?.fatal) this.lose(error);
        if (error) return reject(error);
        const mend = fields && rowMender(fields, chain);
        if (mend) (result as unknown[][]).forEach(mend);
        resolve(result as RawRow[] | Changed);
      };
      if (isPrepared) this.client.execute(this.optionsFor(text), params as never, done);
      else this.client.query(this.optionsFor(text), done);
    });
    let killing: Promise<void> | undefined;
    const kill = (): void => void (killing = this.interrupt(answer));
    signal?.addEventListener("abort", kill);
    try {
      const result = await answer;
      // Some functions end early and quietly when they are interrupted.
      if (!request.writes && Array.isArray(result)) signal?.throwIfAborted();
      return result;
    } catch (error) {
      throw translate(error, request);
    } finally {
      stopListening();
      signal?.removeEventListener("abort", kill);
      if (killing) await killing;
      if (isPrepared) this.remember(text, keep && params.length < 5000);
    }
  }

  /** Stops the running statement. Nothing else may be sent until this is done, or a late KILL could hit it. */
  async interrupt(running: Promise<unknown>): Promise<void> {
    let isOver = false;
    const over = Promise.allSettled([running]).then(() => (isOver = true));
    const beside = connectBeside(this.client);
    const ask = (text: string): Promise<void> =>
      new Promise((resolve, reject) => beside.query(text, (error) => (error ? reject(error) : resolve())));
    try {
      await Promise.race([ask("DO 0"), over]);
      // A KILL that comes before the statement has started does nothing.
      while (!isOver) {
        await ask(`KILL QUERY ${this.client.threadId}`);
        await Promise.race([over, new Promise((resolve) => setTimeout(resolve, KILL_INTERVAL_MS))]);
      }
    } catch {
      if (!isOver) this.abandon(new Error("it was closed, as its statement could not be cancelled"));
    } finally {
      beside.end(() => {});
    }
  }
}
