// Postgres through psqlODBC. The client turns decimals into reals and drops time zones, so every value travels as text.
import type { Engine } from "../../contract/driver.js";
import { surrounded } from "../../contract/edits.js";
import { fail, TidychainError } from "../../contract/errors.js";
import type { RawRow, Request } from "../../contract/request.js";
import type { Statement } from "../../contract/statement.js";
import { postgres } from "../../engines/postgres/engine.js";
import { translate } from "../../engines/postgres/errors.js";
import { PARSERS } from "../../engines/postgres/values.js";
import { cellsOf } from "./client.js";
import type { Flavor } from "./connection.js";

const OIDS: Readonly<Record<string, number>> = { boolean: 16, bytes: 17, real: 701, timestamp: 1184 };
/** One cell of a record, with what comes before it. */
const CELL = /[(,](?:"([^"]*(?:""[^"]*)*)"|([^,)]*))/gy;
const END = "end of row";
/** While it prepares a statement, the driver gives these the state of any other error. */
const BROKEN = /^(server closed the connection|could not (send|receive) data|no connection to the server)/;
/** How the client, and else the driver, complain of more markers than values. */
const STRAY_MARKER = /number of parameter markers|# of binded parameters/i;

/** The driver numbers each `?` in turn. Later uses of a value take that number, or GROUP BY would not know them. */
function withMarkers({ text, places = [] }: Statement, given: unknown[]): [sql: string, params: unknown[]] {
  const params: unknown[] = [];
  const numbers = new Map<number, number>();
  let sql = "";
  let copied = 0;
  for (const [start, end, index] of places) {
    const marker = numbers.has(index) ? `$${numbers.get(index)}` : "?";
    if (marker === "?") numbers.set(index, params.push(given[index]));
    // Told of another type, the driver would convert the value itself. So a cast goes by way of text.
    sql += text.slice(copied, start) + marker + (text.startsWith("::", end) ? "::text" : "");
    copied = end;
  }
  return [sql + text.slice(copied), params];
}

/** Each row as one cell. A scan of a CTE keeps its order. */
const asRecords = (request: Request): Request => ({
  ...request,
  statement: surrounded(
    request.statement,
    "WITH tidychain_rows AS (",
    `\n) SELECT ROW(tidychain_rows.*)::text || '${END}' AS cells FROM tidychain_rows`,
  ),
});

function fromRecords(records: readonly RawRow[], { chain }: Request): RawRow[] {
  const parsers = chain!.columns.map(([, type]) => PARSERS[OIDS[type.replace("?", "")] ?? 0]);
  return records.map(([cells]) => {
    if (!(cells as string).endsWith(`)${END}`)) {
      fail("BAD_CLIENT", "The ODBC driver cut a row short. Add TextAsLongVarchar=1 to the connection string.");
    }
    return Array.from((cells as string).matchAll(CELL), ([, quoted, bare], i) => {
      const text = quoted?.replace(/(["\\])\1/g, "$1") ?? (bare || null);
      return text !== null && parsers[i] ? parsers[i](text) : text;
    });
  });
}

const engine: Engine = {
  ...postgres,
  loadsInBulk: false,

  async run(connection, request) {
    const { chain, writes, explain } = request;
    // `compute` and `explain` put statements of their own around a chain's.
    const givesOwnRows = chain?.columns.length && (chain.writes || !writes) && !explain;
    if (!givesOwnRows) return postgres.run(connection, request);
    const { rows } = await postgres.run(connection, asRecords(request));
    return { rows: fromRecords(rows, request), rowsAffected: rows.length };
  },

  async open(connection, request) {
    const cursor = await postgres.open(connection, asRecords(request));
    return { next: async () => fromRecords(await cursor.next(), request), close: cursor.close };
  },
};

export const postgresFlavor: Flavor = {
  engine,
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
