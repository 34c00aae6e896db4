// Postgres through psqlODBC. The client turns decimals into reals and drops time zones, so every value travels as text.
import { TidychainError } from "../../contract/errors.js";
import type { Statement } from "../../contract/statement.js";
import { translate } from "../../engines/postgres/errors.js";
import { postgresInRecords } from "../../engines/postgres/records.js";
import { cellsOf } from "./client.js";
import type { Flavor } from "./connection.js";

/** While it prepares a statement, the driver gives these the state of any other error. */
const BROKEN = /^(server closed the connection|could not (send|receive) data|no connection to the server)/;
/** How the client, and else the driver, complain of more markers than values. */
const STRAY_MARKER = /number of parameter markers|# of binded parameters/i;

/** The dialect casts every other value. These may have to take the type of the column beside them. */
const UNCAST_TYPES = ["text", "text[]", "enum", "enum[]"];

/** The driver numbers each `?` in turn. Later uses of a value take that number, or GROUP BY would not know them. */
function withMarkers(
  { text, slots, places = [], types }: Statement,
  given: unknown[],
): [sql: string, params: unknown[]] {
  const params: unknown[] = [];
  const numbers = new Map<number, number>();
  let sql = "";
  let copied = 0;
  for (const [start, end, index] of places) {
    const marker = numbers.has(index) ? `$${numbers.get(index)}` : "?";
    if (marker === "?") numbers.set(index, params.push(given[index]));
    // Told of another type, the driver would convert the value itself. So a cast goes by way of text.
    const mayLackCast = UNCAST_TYPES.includes(types?.[slots[index]!] ?? "");
    sql += text.slice(copied, start) + marker + (mayLackCast ? "" : "::text");
    copied = end;
  }
  return [sql + text.slice(copied), params];
}

export const postgresFlavor: Flavor = {
  engine: postgresInRecords,
  hex: (text) => `encode(convert_to(${text}::text, 'UTF8'), 'hex')`,

  connection: (send) => ({
    async run(sql, params, request) {
      const result = await (params.length
        ? send(...withMarkers(request.statement, params), request)
        : send(sql, params, request));
      return result.columns.length ? { rows: cellsOf(result) } : { rows: [], rowsAffected: Math.max(result.count, 0) };
    },
  }),

  translate({ state, message }, request) {
    if (STRAY_MARKER.test(message)) {
      return new TidychainError(
        "UNSUPPORTED",
        "ODBC takes every ? in raw SQL for a value. Use jsonb_exists() and its kin.",
      );
    }
    // The lines after the first spell out rows.
    const [, severity = "ERROR", told] = /^(?:(ERROR|FATAL): +)?(.*?);?$/m.exec(message)!;
    const constraint = /constraint "(.*?)"/.exec(told!)?.[1];
    return translate(
      { code: BROKEN.test(message) ? "08S01" : state, message: told, severity, constraint_name: constraint },
      request,
    );
  },
};
