// A session remembers which files each table had when it first read it. It would go on reading just those after another
// session has added rows, and give no error. So each table that a chain reads is refreshed first.
import type { Connection } from "../../contract/driver.js";
import { hasCode } from "../../contract/errors.js";
import { quoteName } from "../../contract/spark.js";
import type { Statement } from "../../contract/statement.js";
import type { Ask } from "./own.js";

/** Only the server's own configuration can set this. At 0, a session remembers nothing. */
const CACHE_SIZE = "spark.sql.filesourceTableRelationCacheSize";

/** By `run`, which stays the same when a pool hands a connection out anew. */
const remembering = new WeakMap<Connection["run"], boolean>();

async function remembersFiles(connection: Connection, ask: Ask): Promise<boolean> {
  if (!remembering.has(connection.run)) {
    const [setting] = await orNothing(ask(`SET ${CACHE_SIZE}`));
    remembering.set(connection.run, setting?.[1] !== "0");
  }
  return remembering.get(connection.run)!;
}

/** If a table is missing, the caller's own statement gives the better error. */
function orNothing(answer: ReturnType<Ask>): ReturnType<Ask> {
  return answer.catch((error: unknown) => (hasCode(error, "DATABASE") ? [] : Promise.reject(error)));
}

/** Raw SQL is not parsed, so any of its words may name a table. */
async function tablesInRawSql({ features, tables = [] }: Statement, ask: Ask): Promise<string[]> {
  if (!features?.includes("raw") || !tables.some((word) => word === "from" || word === "table")) return [];
  const names = (await orNothing(ask("SHOW TABLES"))).map(([, name]) => String(name).toLowerCase());
  return names.filter((name) => tables.includes(name)).map(quoteName);
}

export async function refreshTables(connection: Connection, statement: Statement, ask: Ask): Promise<void> {
  const { reads = [], features } = statement;
  if (!reads.length && !features?.includes("raw")) return;
  if (!(await remembersFiles(connection, ask))) return;
  const tables = new Set([...reads, ...(await tablesInRawSql(statement, ask))]);
  await Promise.all([...tables].map((table) => orNothing(ask(`REFRESH TABLE ${table}`))));
}
