// Runs an insert and counts its rows, which Spark does not.
import type { Connection } from "../../contract/driver.js";
import { edited } from "../../contract/edits.js";
import type { Request, Result } from "../../contract/request.js";
import { quoteName } from "../../contract/spark.js";
import type { Mark } from "../../contract/statement.js";
import { newDraftName } from "../storage.js";
import { unsent } from "../unsent.js";
import { translate } from "./errors.js";
import { asking, discard } from "./own.js";
import type { TargetMark } from "./target.js";
import { inTurn } from "./turns.js";
import { paramsOf } from "./values.js";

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

/** The request's statement has been fitted to its table. */
export async function insert(connection: Connection, request: Request, target: TargetMark): Promise<Result> {
  const rows = request.statement.marks!.find(({ kind }) => kind === "plan");
  if (rows) return insertChain(connection, request, rows, target);
  await inTurn(target.name, request.signal, async () =>
    connection.run(request.statement.text, paramsOf(request), request),
  );
  return { rows: [], rowsAffected: (request.values[0] as unknown[]).length };
}
