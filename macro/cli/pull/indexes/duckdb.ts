import type { IndexReader } from "./found.js";
import { partsOfIndex } from "./parts.js";

const INDEXES = `
SELECT schema_name, table_name, is_unique, sql, NULL FROM duckdb_indexes()
WHERE database_name = current_database() AND sql IS NOT NULL
UNION ALL
SELECT schema_name, table_name, true, NULL, to_json(constraint_column_names)::VARCHAR FROM duckdb_constraints()
WHERE database_name = current_database() AND constraint_type = 'UNIQUE'`;

type Cells = [schema: string, table: string, unique: boolean, createSql: string | null, fields: string];

export const duckdbIndexes: IndexReader = async (select) =>
  ((await select(INDEXES)) as Cells[]).map(([schema, table, unique, createSql, fields]) => ({
    schema,
    table,
    unique: Boolean(unique),
    parts: createSql ? partsOfIndex(createSql) : (JSON.parse(fields) as string[]).map((field) => ({ field })),
  }));
