import type { Connection, Send } from "../contract/driver.js";
import { type Awaitable, plain } from "../contract/request.js";

const SAVEPOINT = "SAVEPOINT tidychain_outer";

/**
 * For a connection on which the application may have a transaction open. One of tidychain's then nests in that, and
 * commits or rolls back with it. A plain COMMIT would end the application's.
 */
export function joining(connection: Connection, isOpen: () => Awaitable<boolean>): Connection {
  let isNested = false;

  const step =
    (name: "begin" | "commit" | "rollback", ...nested: string[]): Send<void> =>
    async (sql, params, request) => {
      if (name === "begin") isNested = await isOpen();
      if (!isNested) return void (await (connection[name] ?? connection.run)(sql, params, request));
      for (const text of nested) await connection.run(text, [], { ...plain(text), signal: request.signal });
    };

  return {
    ...connection,
    begin: step("begin", SAVEPOINT),
    commit: step("commit", `RELEASE ${SAVEPOINT}`),
    rollback: step("rollback", `ROLLBACK TO ${SAVEPOINT}`, `RELEASE ${SAVEPOINT}`),
  };
}
