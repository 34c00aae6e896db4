import type { FoundColumn, FoundTable, Introspector } from "./catalog.js";
import { labelsIn, typeOfDuckdb } from "./duckdb-types.js";
import { itemsInBrackets, unquote } from "./tokens.js";

const COLUMNS = `
WITH constraints AS (
  SELECT table_oid, constraint_type, constraint_text, unnest(list_distinct(constraint_column_names)) AS column_name
  FROM duckdb_constraints() WHERE database_name = current_database()
), relations AS (
  SELECT table_oid, false AS is_view, sql FROM duckdb_tables()
  UNION ALL
  SELECT view_oid, true, '' FROM duckdb_views()
)
SELECT to_json({
  'schema': c.schema_name, 'name': c.table_name, 'inDefaultSchema': c.schema_name = current_schema(), 'isView': r.is_view,
  'createSql': any_value(r.sql),
  'columns': list({
    'name': c.column_name, 'databaseType': c.data_type, 'nullable': c.is_nullable, 'defaultSql': c.column_default,
    'constraints': (
      SELECT coalesce(list(k.constraint_text ORDER BY k.constraint_text), []) FROM constraints k
      WHERE k.table_oid = c.table_oid AND k.column_name = c.column_name)
  } ORDER BY c.column_index)
})
FROM duckdb_columns() c JOIN relations r USING (table_oid)
WHERE c.database_name = current_database() AND NOT c.internal
GROUP BY c.schema_name, c.table_name, r.is_view
ORDER BY c.schema_name <> current_schema(), c.schema_name, c.table_name`;

/** `CHECK (column IN ('a', 'b'))` as DuckDB prints it. */
const LIST_CHECK = /^CHECK\(\((?:\w+|"(?:[^"]|"")*") IN \(((?:'(?:[^']|'')*'(?:, )?)+)\)\)\)$/;

interface RawColumn extends Pick<FoundColumn, "name" | "databaseType" | "nullable"> {
  readonly defaultSql: string | null;
  readonly constraints: readonly string[];
}

/** DuckDB's catalog gives a computed column's expression as a default. Only the CREATE TABLE tells them apart. */
const computedIn = (createSql: string): string[] =>
  itemsInBrackets(createSql)
    .filter((tokens) => tokens.some((token, i) => token === "GENERATED" && tokens[i + 1] === "ALWAYS"))
    .map(([name]) => unquote(name!));

function columnOf({ constraints, defaultSql, ...column }: RawColumn, computed: boolean): FoundColumn {
  const list = column.databaseType === "VARCHAR" && constraints.map((text) => LIST_CHECK.exec(text)?.[1]).find(Boolean);
  return {
    ...column,
    ...(list
      ? { spec: { type: "enum", labels: [...new Set(labelsIn(list))] }, alsoFits: ["text"] }
      : typeOfDuckdb(column.databaseType)),
    primaryKey: constraints.some((text) => text.startsWith("PRIMARY KEY")),
    generated: defaultSql !== null,
    computed,
    defaultSql: computed ? undefined : (defaultSql ?? undefined),
  };
}

export const introspectDuckdb: Introspector = async (select) => ({
  ignoresCase: true,
  tables: (await select(COLUMNS)).map(([json]) => {
    const { createSql, ...table } = JSON.parse(json as string) as Omit<FoundTable, "columns"> & {
      columns: RawColumn[];
      createSql: string;
    };
    const computed = computedIn(createSql);
    return { ...table, columns: table.columns.map((column) => columnOf(column, computed.includes(column.name))) };
  }),
});
