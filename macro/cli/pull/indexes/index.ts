// Finds the indexes that a declaration can give. A partial one, or one with any other expression, is left out.
import type { DeclaredIndex } from "../../../plan/table.js";
import type { Catalog, FoundTable, Select } from "../catalog.js";
import { duckdbIndexes } from "./duckdb.js";
import type { FoundIndex, IndexReader } from "./found.js";
import { mysqlIndexes } from "./mysql.js";
import { postgresIndexes } from "./postgres.js";
import { sqliteIndexes } from "./sqlite.js";

/** ClickHouse and Spark have no index of this kind. */
const READERS: Readonly<Record<string, IndexReader | undefined>> = {
  duckdb: duckdbIndexes,
  mysql: mysqlIndexes,
  postgres: postgresIndexes,
  sqlite: sqliteIndexes,
};

function declarable({ unique, parts }: FoundIndex, table: FoundTable, ignoresCase = false): DeclaredIndex[] {
  const fold = (name: string): string => (ignoresCase ? name.toLowerCase() : name);
  const known = parts.flatMap((part) => {
    const column = part && table.columns.find(({ name }) => name && fold(name) === fold(part.field));
    return column && (!part.form || column.spec.type === "text") ? [{ field: column.name, form: part.form }] : [];
  });
  return known.length === parts.length ? [{ unique, parts: known }] : [];
}

/** The catalog, with the `indexes` of each table. */
export async function withIndexes(catalog: Catalog, dialect: string, select: Select): Promise<Catalog> {
  const read = READERS[dialect];
  if (!read) return catalog;
  const byTable = new Map<string, FoundIndex[]>();
  for (const index of await read(select)) {
    const key = JSON.stringify([index.schema, index.table]);
    byTable.set(key, [...(byTable.get(key) ?? []), index]);
  }
  const tables = catalog.tables.map((table) => {
    const found = byTable.get(JSON.stringify([table.schema, table.name])) ?? [];
    const indexes = found.flatMap((index) => declarable(index, table, catalog.ignoresCase));
    // Sorted, so that the file does not change with the names of the indexes.
    const bySpelling = new Map(indexes.map((index) => [JSON.stringify(index), index]));
    return { ...table, indexes: [...bySpelling.keys()].sort().map((key) => bySpelling.get(key)!) };
  });
  return { ...catalog, tables };
}
