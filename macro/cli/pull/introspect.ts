import type { DialectName } from "../../../runtime/contract/statement.js";
import { openBackend } from "../../../runtime/connect.js";
import { plain } from "../../../runtime/contract/request.js";
import type { Catalog, FoundTable, Introspector, Select } from "./catalog.js";
import { introspectClickhouse } from "./clickhouse.js";
import { introspectDuckdb } from "./duckdb.js";
import { withMisfits } from "./misfits.js";
import { withIndexes } from "./indexes/index.js";
import { introspectMysql } from "./mysql.js";
import { introspectPostgres } from "./postgres.js";
import { PROBERS } from "./probes.js";
import { introspectSpark } from "./spark.js";
import { introspectSqlite } from "./sqlite.js";

const INTROSPECTORS: Record<DialectName, Introspector> = {
  clickhouse: introspectClickhouse,
  duckdb: introspectDuckdb,
  mysql: introspectMysql,
  postgres: introspectPostgres,
  spark: introspectSpark,
  sqlite: introspectSqlite,
};

/** Reads the tables and views of a live database, and changes nothing in it. `looksInto` picks those whose cells are checked. */
export async function introspect(url: string, looksInto: (table: FoundTable) => boolean): Promise<Catalog> {
  const backend = await openBackend(url, { readOnly: true, poolSize: 1 });
  const select: Select = async (text, ...values) => (await backend.session.run(plain(text, ...values))).rows;
  try {
    const introspector = INTROSPECTORS[backend.engine.dialect];
    const catalog = await withIndexes(await introspector(select), backend.engine.dialect, select);
    const tables: FoundTable[] = [];
    for (const table of catalog.tables) {
      tables.push(looksInto(table) ? await withMisfits(select, PROBERS[backend.engine.dialect], table) : table);
    }
    return { ...catalog, tables };
  } finally {
    await backend.close();
  }
}
