import { LOWER_CASE_COLUMN } from "../../../runtime/contract/mysql.js";
import type { FoundColumn, FoundTable, Introspector, Select } from "./catalog.js";
import { typeOfMysql } from "./mysql-types.js";

// Other databases on the server are other applications', so only the URL's own is read.
const TABLES = `
SELECT table_name, table_type, table_comment FROM information_schema.tables
WHERE table_schema = DATABASE() AND table_type NOT IN ('SEQUENCE', 'TEMPORARY') ORDER BY table_name`;

// MariaDB spells the lack of a default as SQL, whereas MySQL's 'NULL' is that text.
const COLUMNS = `
SELECT table_name, column_name, column_type, is_nullable,
  IF(VERSION() LIKE '%MariaDB%', NULLIF(column_default, 'NULL'), column_default), extra
FROM information_schema.columns
WHERE table_schema = DATABASE() AND column_name NOT LIKE '${LOWER_CASE_COLUMN}%' ORDER BY ordinal_position`;

// COLUMN_KEY also says PRI for a unique index of a table that has no primary key.
const KEYS = `
SELECT table_name, column_name FROM information_schema.statistics
WHERE table_schema = DATABASE() AND index_name = 'PRIMARY'`;

/** Only for MariaDB. MySQL garbles the letters outside ASCII here, and so would give wrong labels. */
const CHECKS = `
SELECT table_name, check_clause FROM information_schema.check_constraints WHERE constraint_schema = DATABASE()`;

type Cells = readonly [string, string, string, string | null, string];

/** The rows of each table, without the table's name. */
async function byTable(select: Select, sql: string): Promise<Map<string, Cells[]>> {
  const tables = new Map<string, Cells[]>();
  for (const [name, ...cells] of await select(sql)) {
    if (!tables.has(String(name))) tables.set(String(name), []);
    tables.get(String(name))!.push(cells.map((cell) => (cell === null ? null : String(cell))) as unknown as Cells);
  }
  return tables;
}

function columnOf(cells: Cells, isView: boolean, keys: readonly Cells[], checks: readonly Cells[]): FoundColumn {
  const [name, databaseType, isNullable, given, extra] = cells;
  const defaultSql = given === null || isView ? undefined : given;
  const spellings = [`\`${name.replaceAll("`", "``")}\``, `"${name.replaceAll('"', '""')}"`];
  const own = checks.map(([check]) => spellings.reduce((text, quoted) => text.replace(quoted, "$"), check));
  return {
    name,
    databaseType,
    ...typeOfMysql(databaseType, own),
    nullable: isNullable === "YES",
    primaryKey: keys.some(([key]) => key === name),
    generated: !isView && (defaultSql !== undefined || /auto_increment|generated/i.test(extra)),
    computed: !isView && /(virtual|stored) generated/i.test(extra),
    defaultSql,
  };
}

export const introspectMysql: Introspector = async (select) => {
  const [schema, version] = (await select("SELECT DATABASE(), VERSION()"))[0] as [string | null, string];
  if (!schema) throw new Error("The URL names no database. End it in /name.");
  const columns = await byTable(select, COLUMNS);
  const keys = await byTable(select, KEYS);
  const checks = version.includes("MariaDB") ? await byTable(select, CHECKS) : undefined;
  const tables = [...(await byTable(select, TABLES))].map(([name, rows]): FoundTable => {
    const [kind, comment] = rows[0]!;
    const isView = kind === "VIEW";
    const found = (columns.get(name) ?? []).map((cells) =>
      columnOf(cells, isView, keys.get(name) ?? [], checks?.get(name) ?? []),
    );
    return { name, schema, inDefaultSchema: true, isView, columns: found, problem: found.length ? undefined : comment };
  });
  return { tables };
};
