import { fail } from "../../contract/errors.js";
import type { Connection } from "../../contract/driver.js";
import type { Request } from "../../contract/request.js";

const SAVEPOINT = /^(?:(RELEASE|ROLLBACK TO) )?SAVEPOINT (tidychain_\d+)$/;

/**
 * DuckDB has no savepoints. A nested transaction needs none if it succeeds, or fails before it has changed anything.
 * After any other, the whole transaction can only be rolled back.
 */
export function withSavepoints(connection: Connection): Connection {
  const marks = new Map<string, number>();
  let changes = 0;
  let spoilt = false;

  async function tracked<T>(request: Request, step: (request: Request) => T): Promise<Awaited<T>> {
    if (spoilt && request.text !== "ROLLBACK") {
      const problem = "A nested transaction failed, and DuckDB has no savepoints to undo it alone.";
      fail("ROLLED_BACK", `${problem} The whole transaction is rolled back.`);
    }
    spoilt = false;
    if (request.writes || !request.chain) changes++;
    try {
      return await step(request);
    } catch (error) {
      changes++;
      throw error;
    }
  }

  return {
    query(request) {
      const [, action, name] = (!request.chain && SAVEPOINT.exec(request.text)) || [];
      if (!name) return tracked(request, connection.query);
      if (!action) marks.set(name, changes);
      else if (action === "RELEASE") marks.delete(name);
      else spoilt ||= marks.get(name) !== changes;
      return 0;
    },
    open: (request) => tracked(request, connection.open),
  };
}
