// Runs a request on one connection.
import type { Connection } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import type { Cursor, Request, Result } from "../../contract/request.js";
import { explainedStep } from "../steps.js";
import { withFiles } from "./files.js";
import { insert } from "./inserts.js";
import { withListsSpelledOut } from "./lists.js";
import { asking } from "./own.js";
import { refreshTables } from "./refresh.js";
import { fittedToTable, targetIn } from "./target.js";
import { createView } from "./temporary.js";
import { paramsOf } from "./values.js";

/** EXPLAIN gives this and the cause as its plan, where any other statement would fail. */
const NO_PLAN = /^Error occurred during query planning:\s*/;

async function explain(connection: Connection, request: Request): Promise<Result> {
  const { start, end } = explainedStep(request.statement);
  const result = await connection.run(
    `EXPLAIN ${request.statement.text.slice(start, end)}`,
    paramsOf(request),
    request,
  );
  const plan = result.rows.join("\n");
  if (NO_PLAN.test(plan)) throw new Error(plan.replace(NO_PLAN, ""));
  return { rows: [[plan.trimEnd()]] };
}

/** Has Spark look at the files and the tables that the statement reads. */
async function prepared(connection: Connection, request: Request): Promise<Request> {
  const ask = asking(connection, request.signal);
  await refreshTables(connection, request.statement, ask);
  return withFiles(withListsSpelledOut(request), ask);
}

export async function run(connection: Connection, given: Request): Promise<Result> {
  const ready = await prepared(connection, given);
  const target = targetIn(ready.statement);
  const request = target ? { ...ready, statement: await fittedToTable(connection, ready, target) } : ready;
  if (request.explain) return explain(connection, request);
  if (request.backing) return createView(connection, request);
  if (target) return insert(connection, request, target);
  return connection.run(request.statement.text, paramsOf(request), request);
}

export async function open(connection: Connection, given: Request): Promise<Cursor> {
  if (!connection.stream) fail("UNSUPPORTED", "This client cannot stream. Use collect.");
  const request = await prepared(connection, given);
  return connection.stream(request.statement.text, paramsOf(request), request);
}
