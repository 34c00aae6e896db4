import type { Command, Connection, Engine } from "../contract/driver.js";
import type { Request, Result } from "../contract/request.js";

/** The engine spells each request as ever, but to a connection that only takes notes. */
async function runBatch(engine: Engine, connection: Connection, requests: readonly Request[]): Promise<Result> {
  const commands: Command[] = [];
  const run: Connection["run"] = (sql, params, request) => {
    commands.push({ sql, params, request });
    return { rows: [] };
  };
  for (const request of requests) await engine.run({ run, define: connection.define }, request);
  return connection.batch!(commands);
}

/** The engine, which now also takes a request with a `batch`. */
export const withBatches = (engine: Engine): Engine => ({
  ...engine,
  run: (connection, request) =>
    request.batch ? runBatch(engine, connection, request.batch) : engine.run(connection, request),
});
