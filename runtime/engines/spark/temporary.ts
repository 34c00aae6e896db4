// A temporary view takes no rows and keeps no snapshot. So each temporary table is a view of a lasting one.
import type { Connection } from "../../contract/driver.js";
import type { Request, Result } from "../../contract/request.js";
import { discard } from "./own.js";

/** By `run`, which stays the same when a pool hands a connection out anew, and then by the name in lower case. */
const backings = new WeakMap<Connection["run"], Map<string, string>>();

/** The quoted name of the table that holds the rows of a temporary one. */
export const backingOf = (connection: Connection, name: string): string | undefined =>
  backings.get(connection.run)?.get(name.toLowerCase());

/** Runs a request that has a `backing`. */
export async function createView(connection: Connection, request: Request): Promise<Result> {
  const { name, table } = request.backing!;
  const replaced = backingOf(connection, name);
  const result = await connection.run(request.statement.text, [], {
    ...request,
    atClose: `DROP TABLE IF EXISTS ${table}`,
  });
  const own = backings.get(connection.run) ?? new Map<string, string>();
  backings.set(connection.run, own.set(name.toLowerCase(), table));
  if (replaced) await discard(connection, replaced);
  return result;
}
