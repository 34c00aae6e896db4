import { OWN_TABLE } from "../../../runtime/contract/clickhouse.js";
import type { FoundColumn, FoundTable, Introspector } from "./catalog.js";
import { typeOfClickhouse } from "./clickhouse-types.js";

// A database is what other engines call a schema, and a server may have hundreds, so only the URL's is read.
const COLUMNS = `SELECT c.database, c.table, t.engine LIKE '%View', c.name, c.type, c.comment, c.default_expression,
  c.is_in_primary_key AND t.comment = '${OWN_TABLE}', c.default_kind IN ('MATERIALIZED', 'ALIAS')
FROM system.columns AS c, system.tables AS t
WHERE c.database = currentDatabase() AND t.database = currentDatabase() AND t.name = c.table
  AND NOT startsWith(c.table, '.inner') AND c.default_kind <> 'EPHEMERAL'
ORDER BY c.table, c.position`;

type RawColumn = [
  schema: string,
  table: string,
  isView: number,
  name: string,
  type: string,
  comment: string,
  fallback: string,
  isKey: number,
  isComputed: number,
];

export const introspectClickhouse: Introspector = async (select) => {
  const tables = new Map<string, FoundTable & { columns: FoundColumn[] }>();
  for (const row of await select(COLUMNS)) {
    const [schema, table, isView, name, databaseType, comment, fallback, isKey, isComputed] = row as RawColumn;
    if (!tables.has(table)) {
      tables.set(table, { name: table, schema, inDefaultSchema: true, isView: isView === 1, columns: [] });
    }
    tables.get(table)!.columns.push({
      name,
      databaseType,
      ...typeOfClickhouse(databaseType, comment),
      // What ClickHouse calls a primary key only sorts the rows, and elsewhere need not be unique.
      primaryKey: isKey === 1,
      generated: fallback !== "",
      computed: isComputed === 1,
      defaultSql: fallback || undefined,
    });
  }
  return { tables: [...tables.values()] };
};
