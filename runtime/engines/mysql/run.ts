// Runs a request on one connection, through whichever client there is.
import type { Scalar } from "../../contract/statement.js";
import { fail } from "../../contract/errors.js";
import type { Outcome } from "../../contract/driver.js";
import type { Isolation, RawRow, Request } from "../../contract/request.js";
import { beginWith } from "../isolation.js";
import { translate } from "./errors.js";
import { type Bound, statementsOf } from "./statements.js";
import { mysqlStorage } from "./storage.js";

export interface Changed {
  readonly affectedRows: number;
  /** Such as "Rows matched: 2  Changed: 1" or "Records: 3  Duplicates: 1". */
  readonly info?: string;
}

export interface Wire {
  send(statement: Bound, request: Request): Promise<RawRow[] | Changed>;
  inTransaction(): boolean;
}

const EXPLAIN = "EXPLAIN FORMAT=JSON ";

export const UPSERT = "\nON DUPLICATE KEY UPDATE ";

const begin = (isolation?: Isolation): string =>
  beginWith(isolation, (level) => `SET TRANSACTION ISOLATION LEVEL ${level};\nBEGIN`);

export const MYSQL = { dialect: "mysql", begin, explain: EXPLAIN, storage: mysqlStorage } as const;

/** In a SELECT, these give null or a part of their result, with only a warning. */
const MAY_WARN = /CONCAT\(|REPEAT\(|REPLACE\(|REGEXP|INTERVAL|AS DECIMAL/;
/** A regular expression gave up, text was cut or too long, or a number or a date was out of range. */
const WRONG_RESULT = [1139, 1260, 1301, 1264, 1441, 1916];

const control = (text: string): Bound => ({ text, params: [] });

export async function requireNoLoss(wire: Wire, request: Request): Promise<void> {
  if (!request.chain || !MAY_WARN.test(request.text)) return;
  const warnings = (await wire.send(control("SHOW WARNINGS"), { ...request, chain: undefined })) as RawRow[];
  const [, errno, message] = warnings.find(([, code]) => WRONG_RESULT.includes(code as number)) ?? [];
  if (errno) throw translate({ errno, message }, request);
}

/** An upsert counts an updated row twice, and an update may leave out those that it did not change. */
function countOf({ affectedRows, info }: Changed, { text, params }: Bound, { each, slots }: Request): number {
  const told = /^\D*(\d+)/.exec(info ?? "")?.[1];
  if (told || !text.includes(UPSERT)) return Number(told ?? affectedRows);
  return each && params.length > slots.length ? params.length / slots.length : 1;
}

/** The rows of the script's SELECT, or else the count of its write. */
async function runScript(wire: Wire, request: Request, statements: readonly Bound[]): Promise<Outcome> {
  const own = { ...request, chain: undefined };
  let rows: RawRow[] | undefined;
  let count: number | undefined;
  // A key that does not number itself would leave the number of an earlier insert there.
  if (statements.length > 1 && statements.at(-1)!.text.endsWith("= LAST_INSERT_ID()")) {
    await wire.send(control("DO LAST_INSERT_ID(0)"), own);
  }
  for (const statement of statements) {
    const isControl = !statement.params.length && /^(SET|DROP) /.test(statement.text);
    const result = await wire.send(statement, isControl ? own : request);
    if (Array.isArray(result)) rows = result;
    else if (/^(INSERT|UPDATE|DELETE) /.test(statement.text)) count = countOf(result, statement, request);
  }
  if (rows && count !== undefined && rows.length !== count) {
    fail("DATABASE", "returning could not find the written rows by their key. Check the table's primaryKey().");
  }
  if (rows && !request.writes) await requireNoLoss(wire, request);
  return rows ?? count ?? 0;
}

async function atomically(wire: Wire, request: Request, statements: readonly Bound[]): Promise<Outcome> {
  if (statements.length === 1 || !request.writes || wire.inTransaction()) return runScript(wire, request, statements);
  const own = { ...request, chain: undefined, signal: undefined };
  await wire.send(control("BEGIN"), own);
  try {
    const outcome = await runScript(wire, request, statements);
    await wire.send(control("COMMIT"), own);
    return outcome;
  } catch (error) {
    await Promise.allSettled([wire.send(control("ROLLBACK"), own)]);
    throw error;
  }
}

export const boundFor = (request: Request, params?: readonly Scalar[]): Bound[] =>
  statementsOf(request, params ?? request.slots.map((slot) => request.values[slot]));

/** Of a script, only the statement that picks or writes the rows is explained, and none is run. */
function explained(request: Request): Bound {
  const statements = boundFor({ ...request, text: request.text.slice(EXPLAIN.length) });
  // A staging table that is created with LIMIT 0 is filled by the statement after it.
  const { text, params } = statements.find((each) => !/^(SET|DROP) |^CREATE .*\nLIMIT 0$/s.test(each.text))!;
  return { text: EXPLAIN + text.replace(/^(CREATE .*|INSERT INTO tidychain_changes)\n/, ""), params };
}

export async function runRequest(wire: Wire, request: Request): Promise<Outcome> {
  if (request.text.startsWith(EXPLAIN)) return (await wire.send(explained(request), request)) as RawRow[];
  if (!request.each) return atomically(wire, request, boundFor(request));
  const outcomes: Outcome[] = [];
  for (const params of request.each) {
    // The check of an upsert's key is needed only once.
    const statements = boundFor(request, params).filter(({ text }) => !outcomes.length || !text.startsWith("SET "));
    outcomes.push(await atomically(wire, request, statements));
  }
  if (request.chain?.columns.length) return outcomes.flat() as RawRow[];
  return (outcomes as number[]).reduce((sum, count) => sum + count, 0);
}
