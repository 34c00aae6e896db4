// One session of chdb, with its own settings and temporary tables.
import { quoteText } from "../../contract/clickhouse.js";
import { TidychainError } from "../../contract/errors.js";
import type { Request, Result } from "../../contract/request.js";
import { named } from "../../engines/clickhouse/parameters.js";
import { cursorOverLines, FORMAT, rowReader } from "../../engines/clickhouse/rows.js";
import { onAbort } from "../../sessions/deadlines.js";
import type { ClosableConnection } from "../../sessions/own-pool.js";
import type { Chdb, ChdbResult } from "./client.js";
import { type EmbeddedDatabase, inTurn, uniqueName } from "./process.js";

/** Milliseconds between attempts to kill a statement, which may not have started at the first. */
const KILL_INTERVAL = 20;
const INSERTED = "SELECT sum(value) FROM system.events WHERE event = 'InsertedRows'";

const linesOf = (result: ChdbResult): string[] => result.text().split("\n").slice(0, -1);

/** Call this in turn. */
export function chdbConnection(chdb: Chdb, { name, keeper }: EmbeddedDatabase): ClosableConnection {
  const session = new chdb.Session(keeper.path);
  const tag = uniqueName();
  const closed = new AbortController();
  let settings: Readonly<Record<string, string>> = {};
  let chunks: AsyncIterator<ChdbResult> | undefined;
  session.query(`USE ${name}`);
  session.query(`SET log_comment = '${tag}'`);

  function use({ settings: wanted = {} }: Request): void {
    closed.signal.throwIfAborted();
    const changes = [
      ...Object.keys(settings).flatMap((key) => (key in wanted ? [] : `${key} = DEFAULT`)),
      ...Object.entries(wanted).flatMap(([key, value]) =>
        settings[key] === value ? [] : `${key} = ${quoteText(value)}`,
      ),
    ];
    if (changes.length) session.query(`SET ${changes.join(", ")}`);
    settings = wanted;
  }

  /** chdb's own signal only stops waiting, and leaves the statement running. */
  async function killable<T>(signal: AbortSignal | undefined, step: () => Promise<T>): Promise<T> {
    signal?.throwIfAborted();
    closed.signal.throwIfAborted();
    let timer: NodeJS.Timeout | undefined;
    const kill = (): unknown => keeper.query(`KILL QUERY WHERE Settings['log_comment'] = '${tag}' ASYNC`);
    const keepKilling = (): void => {
      timer ??= setInterval(kill, KILL_INTERVAL);
    };
    const listeners = [onAbort(signal, keepKilling), onAbort(closed.signal, keepKilling)];
    try {
      return await step();
    } catch (error) {
      // chdb would put what the failed statement had written in front of the next result.
      closed.signal.throwIfAborted();
      session.query("SELECT 1");
      throw error;
    } finally {
      for (const stopListening of listeners) stopListening();
      clearInterval(timer);
    }
  }

  async function run(sql: string, params: unknown[], request: Request): Promise<Result> {
    const inserted = (): number => (request.writes ? Number(session.query(INSERTED)) : 0);
    use(request);
    const before = inserted();
    const result = await killable(request.signal, () => session.queryBindAsync(sql, named(params), { format: FORMAT }));
    return { rows: rowReader(request)(linesOf(result)), rowsAffected: inserted() - before };
  }

  async function endStream(): Promise<void> {
    const ending = chunks?.return?.();
    chunks = undefined;
    await ending;
  }

  async function* stream(sql: string, params: unknown[], request: Request): AsyncGenerator<string[], void> {
    const next = (): Promise<IteratorResult<ChdbResult>> => killable(request.signal, () => chunks!.next());
    function start(): Promise<IteratorResult<ChdbResult>> {
      use(request);
      chunks = session.queryStreamBind(sql, named(params), { format: FORMAT })[Symbol.asyncIterator]();
      return next();
    }
    try {
      // Each chunk repeats the two lines of the header.
      for (let chunk = await inTurn(start, request.signal), skip = 0; !chunk.done; chunk = await next(), skip = 2) {
        yield linesOf(chunk.value).slice(skip);
      }
    } finally {
      await endStream();
    }
  }

  return {
    run: (sql, params, request) => inTurn(() => run(sql, params, request), request.signal),
    stream: (sql, params, request) => cursorOverLines(stream(sql, params, request), request),
    close(reason = new TidychainError("CONNECTION_LOST", "The session of chdb was closed.")) {
      closed.abort(reason);
      return Promise.allSettled([inTurn(() => endStream().finally(() => session.close()))]);
    },
  };
}
