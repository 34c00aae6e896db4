import type { DialectName } from "../../runtime/compiled/query.js";
import { openDriver } from "../../runtime/connect.js";
import type { RawRow } from "../../runtime/drivers/driver.js";
import type { Catalog, FoundTable, Introspector, Select } from "./catalog.js";
import { introspectClickhouse } from "./clickhouse.js";
import { introspectDuckdb } from "./duckdb.js";
import { withMisfits } from "./misfits.js";
import { introspectMysql } from "./mysql.js";
import { introspectPostgres } from "./postgres.js";
import { PROBERS } from "./probes.js";
import { introspectSqlite } from "./sqlite.js";

const INTROSPECTORS: Partial<Record<DialectName, Introspector>> = {
  clickhouse: introspectClickhouse,
  duckdb: introspectDuckdb,
  mysql: introspectMysql,
  postgres: introspectPostgres,
  sqlite: introspectSqlite,
};

/** Reads the tables and views of a live database, and changes nothing in it. `looksInto` picks those whose cells are checked. */
export async function introspect(url: string, looksInto: (table: FoundTable) => boolean): Promise<Catalog> {
  const driver = await openDriver(url, { readOnly: true, poolSize: 1 });
  const select: Select = async (text, ...values) =>
    (await driver.session.query({ text, values, slots: values.map((_, index) => index) })) as RawRow[];
  try {
    const introspector = INTROSPECTORS[driver.dialect];
    if (!introspector) throw new Error(`pull cannot read a ${driver.dialect} database.`);
    const catalog = await introspector(select);
    const tables: FoundTable[] = [];
    for (const table of catalog.tables) {
      tables.push(looksInto(table) ? await withMisfits(select, PROBERS[driver.dialect], table) : table);
    }
    return { ...catalog, tables };
  } finally {
    await driver.close();
  }
}
