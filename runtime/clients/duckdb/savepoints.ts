import type { Connection } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import type { Awaitable, Request } from "../../contract/request.js";
import type { DuckdbConnection } from "./connection.js";

/**
 * DuckDB has no savepoints. A nested transaction needs none if it succeeds, or fails before it has changed anything.
 * After any other, the whole transaction can only be rolled back.
 */
export function withSavepoints(connection: DuckdbConnection): Connection {
  const changesAt = new Map<string | undefined, number>();
  let changes = 0;
  let isSpoilt = false;

  async function tracked<T>({ writes, chain }: Request, step: () => Awaitable<T>): Promise<T> {
    if (isSpoilt) {
      const problem = "A nested transaction failed, and DuckDB has no savepoints to undo it alone.";
      fail("ROLLED_BACK", `${problem} The whole transaction is rolled back.`);
    }
    if (writes || !chain) changes++;
    try {
      return await step();
    } catch (error) {
      changes++;
      throw error;
    }
  }

  return {
    run: (sql, params, request) => tracked(request, () => connection.run(sql, params, request)),
    stream: (sql, params, request) => tracked(request, () => connection.stream(sql, params, request)),
    load: (target, request) => tracked(request, () => connection.load(target, request)),
    savepoint: (_sql, _params, { savepoint }) => changesAt.set(savepoint, changes),
    releaseSavepoint: (_sql, _params, { savepoint }) => changesAt.delete(savepoint),
    rollbackToSavepoint(_sql, _params, { savepoint }) {
      isSpoilt ||= changesAt.get(savepoint) !== changes;
    },
    rollback(...command) {
      isSpoilt = false;
      return connection.run(...command);
    },
  };
}
