import type { Scope } from "../scope.js";
import type { DialectName } from "../../contract/statement.js";
import { clickhouseStorage } from "../../engines/clickhouse/storage.js";
import { duckdbStorage } from "../../engines/duckdb/storage.js";
import { mysqlStorage } from "../../engines/mysql/storage.js";
import { postgresStorage } from "../../engines/postgres/storage.js";
import { sparkStorage } from "../../engines/spark/storage.js";
import { sqliteStorage } from "../../engines/sqlite/storage.js";
import { fail } from "../../contract/errors.js";
import type { Table } from "../../schema/table.js";
import type { Storage, Target, TargetColumn } from "../../engines/storage.js";

export interface CreateOptions {
  /** Replaces a table of that name. If anything fails, the old one stays. */
  readonly overwrite?: boolean;
  /** The table lasts until `close()`, or if it is made inside a transaction, until that ends. */
  readonly temporary?: boolean;
}

const STORAGES: Readonly<Record<DialectName, Storage>> = {
  sqlite: sqliteStorage,
  postgres: postgresStorage,
  duckdb: duckdbStorage,
  mysql: mysqlStorage,
  clickhouse: clickhouseStorage,
  spark: sparkStorage,
};

export function targetOf({ engine }: Scope, table: Table, { overwrite, temporary }: CreateOptions): Target {
  const storage = STORAGES[engine.dialect];
  const label = `Table ${JSON.stringify(table.name)}`;
  const entries = Object.entries(table.columns ?? {});
  if (!entries.length) fail("BAD_SCHEMA", `${label} needs at least one column.`);
  if (temporary && table.schema) fail("BAD_SCHEMA", `${label} cannot be temporary, as it is declared in a schema.`);
  const [computed] = entries.find(([, { spec }]) => spec.computed) ?? [];
  if (computed !== undefined) {
    const problem = `${label} cannot be created, as its declaration does not say how ${JSON.stringify(computed)} is computed.`;
    fail("BAD_SCHEMA", `${problem} Create it with SQL, and add rows with insert().`);
  }
  const singleKey = entries.filter(([, { spec }]) => spec.primaryKey).length === 1;
  const columns = entries.map(([key, { spec }]): TargetColumn => {
    const isWhole = spec.type === "integer" || spec.type === "bigint";
    const autoNumbers = !!(spec.generated && spec.primaryKey) && singleKey && isWhole;
    const hasDefault = autoNumbers || !!(spec.generated && storage.defaultOf(spec));
    const name = spec.name ?? key;
    const holding = table.indexes.filter(({ unique, parts }) => unique && parts.some(({ field }) => field === name));
    const uniqueAmong = holding.length ? Math.max(...holding.map(({ parts }) => parts.length)) : undefined;
    return { ...spec, key, name, autoNumbers, hasDefault, uniqueAmong };
  });
  const schema = temporary ? storage.temporarySchema : (table.schema ?? storage.defaultSchema);
  const sqlName = (schema ? `${storage.quote(schema)}.` : "") + storage.quote(table.name);
  return { table, storage, schema, sqlName, columns, overwrite, temporary };
}
