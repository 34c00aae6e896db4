// What Spark leaves undone in an insert: it counts no rows, and writes null for a default that the table lacks.
import type { Connection } from "../../contract/driver.js";
import { type Edit, edited } from "../../contract/edits.js";
import type { Request, Result } from "../../contract/request.js";
import { quoteName } from "../../contract/spark.js";
import type { Mark, Statement } from "../../contract/statement.js";
import { newDraftName } from "../storage.js";
import { unsent } from "../unsent.js";
import { translate } from "./errors.js";
import { type Ask, asking, discard } from "./own.js";
import { backingOf } from "./temporary.js";
import { inTurn } from "./turns.js";
import { paramsOf } from "./values.js";

type TargetMark = Extract<Mark, { kind: "target" }>;

export const targetIn = ({ marks }: Statement): TargetMark | undefined => marks?.find((mark) => mark.kind === "target");

/** The SQL of each default that the table has, by the column's name in lower case. */
async function defaultsOf(ask: Ask, table: string): Promise<Map<string, string>> {
  const lines = await ask(`DESCRIBE TABLE EXTENDED ${table}`);
  const heading = lines.findIndex(([name, type]) => name === "# Column Default Values" && !type);
  const following = heading < 0 ? [] : lines.slice(heading + 1);
  const end = following.findIndex(([, type]) => !type);
  const section = end < 0 ? following : following.slice(0, end);
  return new Map(section.map(([name, , sql]) => [String(name).toLowerCase(), `(${String(sql)}\n)`]));
}

/** The statement with the table that really takes the rows, and with its defaults spelled out. */
async function resolved(
  connection: Connection,
  { statement, signal }: Request,
  target: TargetMark,
): Promise<Statement> {
  const { start, end, name, schema } = target;
  const backing = schema === undefined ? backingOf(connection, name) : undefined;
  const table = backing ?? statement.text.slice(start, end);
  const edits: Edit[] = [{ start, end, text: table }];
  const wanted = statement.marks!.filter((mark) => mark.kind === "default");
  if (wanted.length) {
    const defaults = await defaultsOf(asking(connection, signal), table);
    for (const mark of wanted) edits.push({ ...mark, text: defaults.get(mark.column.toLowerCase()) ?? mark.fallback });
  }
  return edited(statement, edits);
}

/**
 * Keeps the chain's rows in a table of their own, and counts them there. Running the chain twice could give two
 * answers, if it draws a sample or its tables change.
 */
async function insertChain(connection: Connection, request: Request, rows: Mark, target: TargetMark): Promise<Result> {
  const { name, schema } = target;
  const { statement, signal } = request;
  const stage = (schema === undefined ? "" : `${quoteName(schema)}.`) + newDraftName();
  try {
    try {
      const staging = `CREATE TABLE ${stage} AS ${statement.text.slice(rows.start, rows.end)}`;
      await connection.run(staging, paramsOf(request), request);
    } catch (error) {
      throw signal?.aborted ? signal.reason : unsent(translate(error, request));
    }
    const [counted] = await asking(connection, signal)(`SELECT COUNT(*) FROM ${stage}`);
    const { text } = edited(statement, [{ ...rows, text: `SELECT * FROM ${stage}` }]);
    await inTurn(name, signal, async () => connection.run(text, [], request));
    return { rows: [], rowsAffected: Number(counted![0]) };
  } finally {
    await discard(connection, stage);
  }
}

export async function insert(connection: Connection, given: Request, target: TargetMark): Promise<Result> {
  const request = { ...given, statement: await resolved(connection, given, target) };
  const rows = request.statement.marks!.find(({ kind }) => kind === "plan");
  if (rows) return insertChain(connection, request, rows, target);
  await inTurn(target.name, request.signal, async () =>
    connection.run(request.statement.text, paramsOf(request), request),
  );
  return { rows: [], rowsAffected: (request.values[0] as unknown[]).length };
}
