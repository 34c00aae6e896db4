import type { SingleDriver } from "../../contract/driver.js";
import { edited } from "../../contract/edits.js";
import type { Statement } from "../../contract/statement.js";
import { postgresInRecords } from "../../engines/postgres/records.js";
import { kyselyDriver, type KyselyTransaction, send } from "./handle.js";

/** The `postgres` package would take the text of such a value for a JavaScript value, and spell it again. */
const RESPELT = ["boolean", "bytes", "json"];

function byWayOfText(statement: Statement): string {
  const { places = [], slots, types = {} } = statement;
  const respelt = places.filter(([, , index]) => RESPELT.includes(types[slots[index]!]!));
  return edited(
    statement,
    respelt.map(([, end]) => ({ start: end, end, text: "::text" })),
  ).text;
}

export const kyselyPostgresDriver = (trx: KyselyTransaction): SingleDriver =>
  kyselyDriver(postgresInRecords, (_sql, params, { statement }) => send(trx, byWayOfText(statement), params));
