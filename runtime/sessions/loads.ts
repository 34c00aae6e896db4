import type { Connection, Engine } from "../contract/driver.js";
import type { Request, Result } from "../contract/request.js";

/** The engine for one connection, which now also takes a request with a `load`. */
export function withLoads(engine: Engine): Engine {
  let cursors = 0;

  async function load(connection: Connection, request: Request): Promise<Result> {
    // Nothing else can be sent during a load, and a cursor may fetch at any time.
    const canLoad = request.inTransaction && !cursors;
    return { rows: [], rowsAffected: canLoad ? await connection.load?.(request.load!, request) : undefined };
  }

  return {
    ...engine,
    run: (connection, request) => (request.load ? load(connection, request) : engine.run(connection, request)),
    async open(connection, request) {
      const cursor = await engine.open(connection, request);
      cursors++;
      const close = (): unknown => {
        cursors--;
        return cursor.close();
      };
      return { next: () => cursor.next(), close };
    },
  };
}
