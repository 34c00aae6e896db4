import type { ClickHouseClient, ClickHouseSettings, ResultSet } from "@clickhouse/client";
import { FORMAT } from "../../engines/clickhouse/rows.js";
import { queue, type Reply, type Statement, type Transport } from "./transport.js";

/** Seconds that temporary tables outlast their last use: the most that a server allows by default. */
const SESSION_TIMEOUT = "3600";
/** Milliseconds that `close` gives the server to hear of statements that were abandoned. */
const KILL_GRACE = 1000;
/** Milliseconds between attempts to kill a write, which may not have started at the first. */
const KILL_INTERVAL = 250;

export function httpTransport(client: ClickHouseClient): Transport {
  const sessionId = crypto.randomUUID();
  // A session refuses a second statement while one runs.
  const inTurn = queue();
  const kills = new Set<Promise<unknown>>();

  /** A server goes on with a statement whose client has hung up. */
  function kill(id: string): void {
    const query = "KILL QUERY WHERE query_id = {id:String} ASYNC";
    // A user may lack the right, and the caller has its answer either way.
    const sent = Promise.allSettled([client.command({ query, query_params: { id }, session_id: "" })]);
    kills.add(sent);
    void sent.then(() => kills.delete(sent));
  }

  async function* send(statement: Statement, reply = { written: 0 }): AsyncGenerator<string[], void> {
    const { text, parameters, settings, writes, inSession, signal } = statement;
    signal?.throwIfAborted();
    const id = crypto.randomUUID();
    let result: ResultSet<typeof FORMAT> | undefined;
    let running = true;
    let again: NodeJS.Timeout | undefined;
    // In a new session, a lasting table would silently stand in for a temporary one that has expired.
    const checksSession = !text.startsWith("CREATE TEMPORARY TABLE");
    const stop = (): void => {
      if (running) kill(id);
      if (running && writes) again = setInterval(() => kills.size || kill(id), KILL_INTERVAL);
      running = false;
      if (!writes) result?.close();
    };
    signal?.addEventListener("abort", stop);
    try {
      result = await client.query({
        query: text,
        format: FORMAT,
        query_id: id,
        query_params: parameters,
        use_multipart_params_auto: true,
        // Only its answer tells whether a write got through, and only its end frees a session.
        abort_signal: writes || inSession ? undefined : signal,
        session_id: inSession ? sessionId : undefined,
        clickhouse_settings: {
          ...settings,
          ...(writes && { wait_end_of_query: "1" }),
          ...(inSession && {
            session_timeout: SESSION_TIMEOUT,
            session_check: checksSession ? "1" : "0",
          }),
        } as ClickHouseSettings,
      });
      reply.written = Number(
        /"written_rows":"(\d+)"/.exec(String(result.response_headers["x-clickhouse-summary"]))?.[1] ?? 0,
      );
      for await (const rows of result.stream()) yield rows.map((row) => row.text);
      if (!writes) signal?.throwIfAborted();
      running = false;
    } catch (error) {
      const { type } = error as { type?: string };
      // An error of the server's own means that the statement is over.
      if (type) running = false;
      throw error;
    } finally {
      signal?.removeEventListener("abort", stop);
      if (running && result) stop();
      clearInterval(again);
    }
  }

  async function run(statement: Statement): Promise<Reply> {
    const reply = { lines: [] as string[], written: 0 };
    for await (const lines of send(statement, reply)) for (const line of lines) reply.lines.push(line);
    return reply;
  }

  return {
    run: (statement) => (statement.inSession ? inTurn(() => run(statement)) : run(statement)),
    stream: (statement) => send(statement),
    async close() {
      const grace = new Promise((resolve) => setTimeout(resolve, KILL_GRACE).unref());
      await Promise.race([Promise.all(kills), grace]);
      await client.close();
    },
  };
}
