import { quoteName } from "../../../runtime/engines/storage.js";
import type { FoundColumn, FoundTable, Introspector, Select } from "./catalog.js";
import { listChecksIn } from "./sqlite-checks.js";
import { typeOfSqlite } from "./sqlite-types.js";

const SAMPLE_ROWS = 1000;
const HIDDEN_IN_VIRTUAL_TABLE = 1;

const TABLES = `
SELECT list.name, list.type, master.sql
FROM pragma_table_list AS list JOIN sqlite_master AS master ON master.name = list.name AND master.type IN ('table', 'view')
WHERE list.schema = 'main' AND list.type <> 'shadow' AND list.name NOT LIKE 'sqlite\\_%' ESCAPE '\\'
ORDER BY list.name`;

type ColumnInfo = [name: string, type: string, notNull: number, defaultSql: string | null, key: number, hidden: number];

async function columnsOf(select: Select, table: string, createSql: string): Promise<FoundColumn[]> {
  const all = await select('SELECT name, type, "notnull", dflt_value, pk, hidden FROM pragma_table_xinfo(?)', table);
  const infos = (all as ColumnInfo[]).filter((info) => info[5] !== HIDDEN_IN_VIRTUAL_TABLE);
  // The only key that needs no index of its own is the row's number.
  const keyIsRowId = !(await select("SELECT 1 FROM pragma_index_list(?) WHERE origin = 'pk'", table)).length;
  const checks = listChecksIn(createSql);
  const columns: FoundColumn[] = [];
  for (const [name, databaseType, notNull, defaultSql, key, hidden] of infos) {
    const values = async (condition: string, limit: number): Promise<unknown[]> => {
      const column = quoteName(name);
      return (
        await select(`SELECT ${column} FROM ${quoteName(table)} WHERE ${column} ${condition} LIMIT ${limit}`)
      ).flat();
    };
    const sample = (): Promise<unknown[]> => values("IS NOT NULL", SAMPLE_ROWS);
    const hasDefault = defaultSql !== null && !/^null$/i.test(defaultSql);
    columns.push({
      name,
      databaseType,
      // SQLite lets a key be null unless it says NOT NULL, but hardly any is.
      nullable: !notNull && (!key || (await values("IS NULL", 1)).length > 0),
      primaryKey: key > 0,
      generated: key && keyIsRowId ? "always" : hasDefault || hidden > 0,
      computed: hidden > 0,
      defaultSql: hasDefault ? defaultSql : undefined,
      ...(await typeOfSqlite({ databaseType, defaultSql, labels: checks.get(name.toLowerCase()), sample })),
    });
  }
  return columns;
}

export const introspectSqlite: Introspector = async (select) => {
  const tables: FoundTable[] = [];
  for (const [name, kind, createSql] of (await select(TABLES)) as [string, string, string][]) {
    const table = { name, schema: "main", inDefaultSchema: true, isView: kind === "view" };
    try {
      tables.push({ ...table, columns: await columnsOf(select, name, createSql) });
    } catch (error) {
      // Such as a view of a table that is gone, or a virtual table whose extension is not loaded.
      tables.push({ ...table, columns: [], problem: (error as Error).message });
    }
  }
  return { tables, ignoresCase: true };
};
