// Runs a request on one connection. A write may be a script, as MySQL has no RETURNING.
import type { Connection } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { type Cursor, plain, type RawRow, type Request, type Result } from "../../contract/request.js";
import type { Value } from "../../contract/statement.js";
import { explainedStep, type Step, stepsOf } from "../steps.js";
import { bind, requireShortDecimals } from "./bind.js";
import { requireNoLoss } from "./warnings.js";

type Values = readonly (Value | undefined)[];

const valuesOf = ({ statement, values }: Request): Values => statement.slots.map((slot) => values[slot]);

const say = async (connection: Connection, sql: string): Promise<Result> => connection.run(sql, [], plain(sql));

async function read(connection: Connection, request: Request): Promise<Result> {
  const { statement, wants } = request;
  const { text, params } = bind(statement, stepsOf(statement)[0]!, valuesOf(request));
  const isLimited = statement.marks?.some(({ kind, end }) => kind === "limit" && end === statement.text.length);
  const result = await connection.run(wants === "first" && !isLimited ? `${text}\nLIMIT 1` : text, params, request);
  await requireNoLoss(connection, request);
  return result;
}

async function runSteps(
  connection: Connection,
  request: Request,
  steps: readonly Step[],
  values: Values,
): Promise<Result> {
  const { statement, chain } = request;
  let rows: readonly RawRow[] | undefined;
  let count: number | undefined;
  // A key that does not number itself would leave the number of an earlier insert there.
  if (statement.marks?.some(({ kind }) => kind === "lastId")) await say(connection, "DO LAST_INSERT_ID(0)");
  for (const step of steps) {
    const { text, params } = bind(statement, step, values);
    const isOwn = step.role === "prepare" || step.role === "check" || step.role === "skipped";
    const result = await connection.run(text, params, isOwn ? { ...request, chain: undefined } : request);
    if (step.role === "skipped") count = count! - Number(result.rows[0]![0]);
    if (isOwn) continue;
    // MariaDB's own RETURNING gives rows from the write itself.
    if (step.role === "read" || result.rows.length) rows = result.rows;
    else if (step.role === "write") count = result.rowsAffected;
    else count = Math.max(values.length / statement.slots.length, 1);
  }
  if (chain && rows && count !== undefined && rows.length !== count) {
    fail("DATABASE", "returning could not find the written rows by their key. Check the table's primaryKey().");
  }
  return { rows: rows ?? [], rowsAffected: rows?.length ?? count };
}

async function atomically(connection: Connection, work: () => Promise<Result>): Promise<Result> {
  await say(connection, "BEGIN");
  try {
    const result = await work();
    await say(connection, "COMMIT");
    return result;
  } catch (error) {
    await Promise.allSettled([say(connection, "ROLLBACK")]);
    throw error;
  }
}

async function write(connection: Connection, request: Request): Promise<Result> {
  let steps = stepsOf(request.statement, true);
  const rows: RawRow[] = [];
  let rowsAffected = 0;
  for (const values of request.each ?? [valuesOf(request)]) {
    const work = (): Promise<Result> => runSteps(connection, request, steps, values);
    const result = await (steps.length > 1 && !request.inTransaction ? atomically(connection, work) : work());
    for (const row of result.rows) rows.push(row);
    rowsAffected += result.rowsAffected ?? 0;
    steps = steps.filter(({ role }) => role !== "check");
  }
  return { rows, rowsAffected };
}

async function explain(connection: Connection, request: Request): Promise<Result> {
  const { text, params } = bind(request.statement, explainedStep(request.statement), valuesOf(request));
  return connection.run(`EXPLAIN FORMAT=JSON ${text}`, params, { ...request, chain: undefined });
}

export async function run(connection: Connection, request: Request): Promise<Result> {
  requireShortDecimals(request);
  if (request.explain) return explain(connection, request);
  return request.writes || request.each ? write(connection, request) : read(connection, request);
}

/** The client's cursor has to call `requireNoLoss`, as only it knows when the server has sent the last row. */
export async function open(connection: Connection, request: Request): Promise<Cursor> {
  if (!connection.stream) fail("UNSUPPORTED", "This client cannot stream. Use collect.");
  requireShortDecimals(request);
  const { text, params } = bind(request.statement, stepsOf(request.statement)[0]!, valuesOf(request));
  return connection.stream(text, params, request);
}
