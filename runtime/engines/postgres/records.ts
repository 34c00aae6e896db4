// Postgres through a client whose cells cannot be trusted, as it rounds decimals or drops time zones. Each row travels as
// one text.
import type { Engine } from "../../contract/driver.js";
import { surrounded } from "../../contract/edits.js";
import { fail } from "../../contract/errors.js";
import type { RawRow, Request } from "../../contract/request.js";
import { postgres } from "./engine.js";
import { PARSERS } from "./values.js";

const OIDS: Readonly<Record<string, number>> = { boolean: 16, bytes: 17, real: 701, timestamp: 1184 };
/** One cell of a record, with what comes before it. */
const CELL = /[(,](?:"([^"]*(?:""[^"]*)*)"|([^,)]*))/gy;
const END = "end of row";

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

export const postgresInRecords: Engine = {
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
