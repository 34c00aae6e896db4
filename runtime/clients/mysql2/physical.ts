// One connection of mysql2 through its whole life: what is sent over it, and whether it is still alive.
import type { Connection as Client, FieldPacket, QueryOptions, ResultSetHeader } from "mysql2";
import { TidychainError } from "../../contract/errors.js";
import type { Request, Result } from "../../contract/request.js";
import { canRunAgain } from "../../engines/mysql/reuse.js";
import { onAbort } from "../../sessions/deadlines.js";
import { READ_OPTIONS, rowMender } from "./cells.js";
import { killConnection, killQuery } from "./kill.js";
import { destroySocket } from "./sockets.js";

/** The server's limit is for all its clients together. */
const MAX_PREPARED = 100;
/** A statement with more values is seldom run again, and takes much of the server's memory. */
const MAX_KEPT_VALUES = 5000;

export interface Answer extends Result {
  /** The server's flags, after a statement that gives no rows. */
  readonly status?: number;
}

/** The note reads "Rows matched: 2  Changed: 1" or "Records: 3  Duplicates: 1". `affectedRows` counts in other ways. */
const countOf = ({ info, affectedRows }: ResultSetHeader): number => Number(/\d+/.exec(info)?.[0] ?? affectedRows);

const known = new WeakMap<Client, PhysicalConnection>();

export class PhysicalConnection {
  /** The views that its database had at its first use. Absent until then. */
  views?: ReadonlySet<string>;
  #failure?: Error;
  readonly #listeners = new Set<(error: unknown) => void>();
  readonly #prepared = new Set<string>();

  static of(client: Client): PhysicalConnection {
    if (!known.has(client)) known.set(client, new PhysicalConnection(client));
    return known.get(client)!;
  }

  private constructor(readonly client: Client) {
    client.on("error", (error) => this.#lose(error));
  }

  get isAlive(): boolean {
    return !this.#failure;
  }

  #lose(error: Error): void {
    this.#failure ??= Object.assign(error, { fatal: true });
    for (const listener of this.#listeners) listener(this.#failure);
  }

  /** Hangs up. The server rolls back what was not committed. */
  destroy(reason: Error = new Error("it was closed")): void {
    if (this.isAlive) void killConnection(this.client);
    this.#lose(reason);
    this.client.destroy();
    destroySocket(this.client.config);
  }

  /** The client tells only the connection if it dies under a streamed statement. Returns how to stop listening. */
  onLoss(listener: (error: unknown) => void): () => void {
    if (this.#failure instanceof TidychainError) throw this.#failure;
    if (this.#failure) throw new TidychainError("CONNECTION_FAILED", "The connection to MySQL has ended.");
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Stops the running statement, or else hangs up. */
  async cancel(running: Promise<unknown>): Promise<void> {
    if (await killQuery(this.client, running)) return;
    this.destroy(new Error("it was closed, as its statement could not be cancelled"));
  }

  optionsFor(sql: string): QueryOptions {
    // Only a function takes the place of the application's.
    const typeCast: QueryOptions["typeCast"] = this.client.config.typeCast === true ? true : (_, next) => next();
    return { ...READ_OPTIONS, sql, typeCast };
  }

  /** Notes that a statement was prepared, and frees it, or else the one that has gone unused the longest. */
  remember(sql: string, { statement }: Request, wanted: boolean): void {
    const keep = wanted && canRunAgain(statement, this.views ?? new Set());
    this.#prepared.delete(sql);
    this.#prepared.add(sql);
    if (keep && this.#prepared.size <= MAX_PREPARED) return;
    const [oldest] = keep ? this.#prepared : [sql];
    this.#prepared.delete(oldest!);
    if (this.isAlive) this.client.unprepare(this.optionsFor(oldest!) as never);
  }

  async run(sql: string, params: unknown[], request: Request, keepPrepared = false): Promise<Answer> {
    const { chain, signal } = request;
    signal?.throwIfAborted();
    const isPrepared = Boolean(chain) || params.length > 0;
    let stopWatching = (): void => {};
    const answer = new Promise<Answer>((resolve, reject) => {
      stopWatching = this.onLoss(reject);
      const done = (error: (Error & { fatal?: boolean }) | null, result: unknown, fields?: FieldPacket[]): void => {
        if (error?.fatal) this.#lose(error);
        if (error) return reject(error);
        const header = result as ResultSetHeader;
        if (!Array.isArray(result)) {
          return resolve({ rows: [], rowsAffected: countOf(header), status: header.serverStatus });
        }
        const mend = fields && rowMender(fields, chain);
        if (mend) result.forEach(mend);
        resolve({ rows: result });
      };
      if (isPrepared) this.client.execute(this.optionsFor(sql), params as never, done);
      else this.client.query(this.optionsFor(sql), done);
    });
    let cancelling: Promise<void> | undefined;
    const stopListening = onAbort(signal, () => {
      cancelling = this.cancel(answer);
    });
    try {
      const result = await answer;
      // Some functions end early and quietly when they are interrupted.
      if (!request.writes && result.status === undefined) signal?.throwIfAborted();
      return result;
    } finally {
      stopWatching();
      stopListening();
      if (cancelling) await cancelling;
      if (isPrepared) this.remember(sql, request, keepPrepared && params.length < MAX_KEPT_VALUES);
    }
  }
}
