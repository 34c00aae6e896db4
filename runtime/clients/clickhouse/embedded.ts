// ClickHouse inside this process, through chdb. A process has one engine, so each connection gets a database in it.
import { FORMAT } from "../../engines/clickhouse/rows.js";
import type { Settings } from "../../engines/clickhouse/settings.js";
import { quoteText } from "../../contract/clickhouse.js";
import { type Queue, queue, type Statement, type Transport } from "./transport.js";

interface Result {
  text(): string;
}

/** The part of chdb that is used here. The package is too heavy to install for its types. */
interface Session {
  readonly path: string;
  query(text: string, format?: string): string;
  queryBindAsync(text: string, parameters: object, options: { format: string }): Promise<Result>;
  queryStreamBind(text: string, parameters: object, options: { format: string }): AsyncIterable<Result>;
  close(): void;
}

export interface Chdb {
  readonly Session: new (path?: string) => Session;
  drainPending(): Promise<void>;
}

interface Engine {
  /** chdb mixes up the parameters of statements that start at once. */
  readonly inTurn: Queue;
  /** Owns the temporary folder, and kills statements. */
  keeper?: Session;
  users: number;
}

/** Milliseconds between attempts to kill a statement, which may not have started at the first. */
const KILL_INTERVAL = 20;
const INSERTED = "SELECT sum(value) FROM system.events WHERE event = 'InsertedRows'";

/** Shared by the CommonJS and the ESM copy of this module. */
const sharedEngine = (): Engine =>
  ((globalThis as Record<symbol, Engine | undefined>)[Symbol.for("tidychain.chdb")] ??= { inTurn: queue(), users: 0 });

const uniqueName = (): string => `tidychain_${crypto.randomUUID().replaceAll("-", "")}`;
const linesOf = (result: Result): string[] => result.text().split("\n").slice(0, -1);

class Link {
  readonly session: Session;
  readonly #tag = uniqueName();
  readonly #settings: Settings = {};

  constructor(
    chdb: Chdb,
    private readonly keeper: Session,
    database: string,
  ) {
    this.session = new chdb.Session(keeper.path);
    this.session.query(`USE ${database}`);
    this.use({ log_comment: this.#tag });
  }

  use(settings: Settings): void {
    for (const [name, value] of Object.entries(settings)) {
      if (this.#settings[name] !== value) this.session.query(`SET ${name} = ${quoteText(value)}`);
      this.#settings[name] = value;
    }
  }

  /** chdb's own signal only stops waiting, and leaves the statement running. */
  async killable<T>(signal: AbortSignal | undefined, step: () => Promise<T>): Promise<T> {
    signal?.throwIfAborted();
    let timer: NodeJS.Timeout | undefined;
    const kill = (): unknown => this.keeper.query(`KILL QUERY WHERE Settings['log_comment'] = '${this.#tag}' ASYNC`);
    const start = (): unknown => (timer = setInterval(kill, KILL_INTERVAL));
    signal?.addEventListener("abort", start);
    try {
      return await step();
    } finally {
      signal?.removeEventListener("abort", start);
      clearInterval(timer);
    }
  }
}

export async function embeddedTransport(chdb: Chdb): Promise<Transport> {
  const engine = sharedEngine();
  const { inTurn } = engine;
  const database = uniqueName();
  const keeper = await inTurn(async () => {
    engine.keeper ??= new chdb.Session();
    engine.keeper.query(`CREATE DATABASE ${database}`);
    engine.users++;
    return engine.keeper;
  });
  const main = new Link(chdb, keeper, database);
  const streams = new Set<() => Promise<unknown>>();
  const inserted = ({ writes }: Statement): number => (writes ? Number(main.session.query(INSERTED)) : 0);

  /** A session runs nothing else while it streams, so each stream has its own. */
  async function* stream({ text, parameters, settings, signal }: Statement): AsyncGenerator<string[], void> {
    const link = await inTurn(async () => new Link(chdb, keeper, database));
    let chunks: AsyncIterator<Result> | undefined;
    const end = async (): Promise<void> => {
      if (!streams.delete(end)) return;
      await chunks?.return?.();
      link.session.close();
    };
    streams.add(end);
    try {
      link.use(settings);
      const next = (): Promise<IteratorResult<Result>> =>
        link.killable(signal, () => {
          chunks ??= link.session.queryStreamBind(text, parameters, { format: FORMAT })[Symbol.asyncIterator]();
          return chunks.next();
        });
      // Each chunk repeats the two lines of the header.
      for (let chunk = await inTurn(next), skip = 0; !chunk.done; chunk = await next(), skip = 2) {
        yield linesOf(chunk.value).slice(skip);
      }
    } finally {
      await end();
    }
  }

  return {
    run: (statement) =>
      inTurn(async () => {
        const { text, parameters, settings, signal } = statement;
        main.use(settings);
        const before = inserted(statement);
        try {
          const result = await main.killable(signal, () =>
            main.session.queryBindAsync(text, parameters, { format: FORMAT }),
          );
          return {
            lines: linesOf(result),
            written: inserted(statement) - before,
          };
        } catch (error) {
          // chdb would put what the failed statement had written in front of the next result.
          main.session.query("SELECT 1");
          throw error;
        }
      }),
    stream,
    close: () =>
      inTurn(async () => {
        for (const end of [...streams]) await end();
        main.session.close();
        await chdb.drainPending();
        keeper.query(`DROP DATABASE ${database} SYNC`);
        if (--engine.users) return;
        keeper.close();
        engine.keeper = undefined;
      }),
  };
}
