import { upgradePostgres } from "../../compiled/format1/postgres.js";
import type { Connection, Engine } from "../../contract/driver.js";
import { surrounded } from "../../contract/edits.js";
import { fail } from "../../contract/errors.js";
import { type Awaitable, type Cursor, plain, type Request, type Result } from "../../contract/request.js";
import type { Statement } from "../../contract/statement.js";
import { levelOf } from "../isolation.js";
import { translate } from "./errors.js";
import { paramsOf } from "./values.js";

const BATCH_ROWS = 1000;

let cursors = 0;
const firstRowForms = new WeakMap<Statement, Statement>();

function firstRowOf(statement: Statement): Statement {
  const form = firstRowForms.get(statement) ?? surrounded(statement, "SELECT * FROM (", '\n) AS "first" LIMIT 1');
  firstRowForms.set(statement, form);
  return form;
}

/** The request's statement is always the one that is sent, as a client may go by its places. */
const send = (connection: Connection, request: Request): Awaitable<Result> =>
  connection.run(request.statement.text, paramsOf(request), request);

function run(connection: Connection, request: Request): Awaitable<Result> {
  const { statement, explain, wants } = request;
  if (explain) return send(connection, { ...request, statement: surrounded(statement, "EXPLAIN ") });
  return send(connection, wants === "first" ? { ...request, statement: firstRowOf(statement) } : request);
}

/** A cursor in SQL and not a client's own, which would block the connection for as long as it is open. */
async function open(connection: Connection, request: Request): Promise<Cursor> {
  const { statement, values, inTransaction, sharesConnection } = request;
  // The random part keeps apart the CommonJS and ESM copies of this module.
  const name = `tidychain_${++cursors}_${Math.random().toString(36).slice(2)}`;
  const declare = `DECLARE ${name} NO SCROLL CURSOR ${inTransaction ? "" : "WITH HOLD "}FOR `;
  await send(connection, { statement: surrounded(statement, declare), values, signal: request.signal });
  // On a shared connection, a cancel could spoil someone else's transaction.
  const signal = sharesConnection ? undefined : request.signal;
  const fetch = { ...plain(`FETCH ${BATCH_ROWS} FROM ${name}`), signal };
  let isDrained = false;
  return {
    async next() {
      const { rows } = isDrained ? { rows: [] } : await send(connection, fetch);
      isDrained = rows.length < BATCH_ROWS;
      return rows;
    },
    close: () => send(connection, plain(`CLOSE ${name}`)),
  };
}

/** The server answers COMMIT so, and with no error, if anything in the transaction has failed. */
export function requireCommitted({ command }: { readonly command?: string }): void {
  if (command === "ROLLBACK") fail("ROLLED_BACK", "Postgres rolled the transaction back.");
}

/** Postgres, for a driver. Its parameters are text or null, and have no type: the SQL casts each. */
export const postgres: Engine = {
  dialect: "postgres",
  begin: (isolation) => [isolation ? `BEGIN ISOLATION LEVEL ${levelOf(isolation)}` : "BEGIN"],
  streamsInTransaction: true,
  loadsInBulk: true,
  run,
  open,
  translate,
  upgrade: upgradePostgres,
};
