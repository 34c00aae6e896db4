import type { FoundColumn, FoundTable, Introspector } from "./catalog.js";
import { type OwnType, type PostgresType, typeOfPostgres } from "./postgres-types.js";

const COLUMNS = `
WITH RECURSIVE base (oid, base, typmod, required, has_default) AS (
  SELECT oid, oid, -1, false, false FROM pg_catalog.pg_type WHERE typtype <> 'd'
  UNION ALL
  SELECT t.oid, b.base, greatest(t.typtypmod, b.typmod), b.required OR t.typnotnull,
    b.has_default OR t.typdefault IS NOT NULL
  FROM pg_catalog.pg_type t JOIN base b ON b.oid = t.typbasetype WHERE t.typtype = 'd'
)
SELECT json_build_object(
  'schema', n.nspname, 'name', c.relname, 'inDefaultSchema', pg_table_is_visible(c.oid),
  'isView', c.relkind IN ('v', 'm'),
  'columns', (
    SELECT json_agg(json_build_object(
      'name', a.attname,
      'databaseType', format_type(a.atttypid, a.atttypmod),
      'baseType', format_type(b.base, greatest(a.atttypmod, b.typmod)),
      'dimensions', a.attndims,
      'nullable', c.relkind IN ('v', 'm') OR NOT (a.attnotnull OR b.required),
      'primaryKey', EXISTS (
        SELECT FROM pg_catalog.pg_constraint k
        WHERE k.conrelid = c.oid AND k.contype = 'p' AND a.attnum = ANY (k.conkey)),
      'generated', c.relkind NOT IN ('v', 'm') AND (a.atthasdef OR a.attidentity <> '' OR b.has_default),
      'computed', a.attgenerated <> '',
      'defaultSql', (
        SELECT pg_get_expr(d.adbin, d.adrelid) FROM pg_catalog.pg_attrdef d
        WHERE d.adrelid = c.oid AND d.adnum = a.attnum AND a.attgenerated = ''),
      'labels', (SELECT json_agg(e.enumlabel ORDER BY e.enumsortorder) FROM pg_catalog.pg_enum e WHERE e.enumtypid = b.base),
      'checks', (
        SELECT json_agg(pg_get_constraintdef(k.oid) ORDER BY k.conname) FROM pg_catalog.pg_constraint k
        WHERE k.conrelid = c.oid AND k.contype = 'c' AND k.convalidated AND k.conkey = ARRAY[a.attnum])
    ) ORDER BY a.attnum)
    FROM pg_catalog.pg_attribute a JOIN base b ON b.oid = a.atttypid
    WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped)
)::text
FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT c.relispartition
  AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'
  -- What an extension installs is not the application's.
  AND NOT EXISTS (
    SELECT FROM pg_catalog.pg_depend x
    WHERE x.classid = 'pg_catalog.pg_class'::regclass AND x.objid = c.oid AND x.deptype = 'e')
ORDER BY NOT pg_table_is_visible(c.oid), n.nspname, c.relname`;

const OWN_TYPES = `
SELECT format_type(t.oid, NULL), json_build_object(
  'labels', (SELECT json_agg(e.enumlabel ORDER BY e.enumsortorder) FROM pg_catalog.pg_enum e WHERE e.enumtypid = t.oid),
  'base', CASE WHEN t.typtype = 'd' THEN format_type(t.typbasetype, t.typtypmod) END,
  'fields', (
    SELECT json_agg(ARRAY[a.attname::text, format_type(a.atttypid, a.atttypmod)] ORDER BY a.attnum)
    FROM pg_catalog.pg_attribute a WHERE a.attrelid = t.typrelid AND a.attnum > 0 AND NOT a.attisdropped)
)::text
FROM pg_catalog.pg_type t LEFT JOIN pg_catalog.pg_class c ON c.oid = t.typrelid
WHERE t.typtype IN ('d', 'e') OR c.relkind = 'c'`;

type RawColumn = Omit<FoundColumn, "spec" | "defaultSql"> & PostgresType & { defaultSql: string | null };
type RawTable = Omit<FoundTable, "columns"> & { columns: RawColumn[] | null };

export const introspectPostgres: Introspector = async (select) => {
  const own = (await select(OWN_TYPES)).map(([name, json]) => [name, JSON.parse(json as string)] as [string, OwnType]);
  const types = new Map(own);
  const tables = (await select(COLUMNS)).map(([json]) => {
    const table = JSON.parse(json as string) as RawTable;
    const columns = (table.columns ?? []).map((column) => ({
      ...column,
      ...typeOfPostgres(column, types),
      defaultSql: column.defaultSql ?? undefined,
    }));
    return { ...table, columns };
  });
  return { tables };
};
