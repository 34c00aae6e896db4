import type { Scope } from "../scope.js";
import { sqliteStorage } from "../../engines/sqlite/storage.js";
import { fail } from "../../contract/errors.js";
import type { Table } from "../../schema/table.js";
import type { Storage, StoredColumn } from "../../engines/storage.js";

export interface CreateOptions {
  /** Replaces a table of that name. If anything fails, the old one stays. */
  readonly overwrite?: boolean;
  /** The table lasts until `close()`, or if it is made inside a transaction, until that ends. */
  readonly temporary?: boolean;
}

export interface TargetColumn extends StoredColumn {
  /** Its name in chains and rows. */
  readonly key: string;
  readonly autoNumbers: boolean;
  /** The database supplies a value when a row has none. */
  readonly hasDefault: boolean;
}

/** A declared table as one engine is to create it. */
export interface Target extends CreateOptions {
  readonly table: Table;
  readonly storage: Storage;
  readonly schema: string | undefined;
  /** Qualified and quoted. */
  readonly sqlName: string;
  readonly columns: readonly TargetColumn[];
}

export function targetOf({ driver }: Scope, table: Table, { overwrite, temporary }: CreateOptions): Target {
  const storage = driver.storage ?? sqliteStorage;
  const label = `Table ${JSON.stringify(table.name)}`;
  const entries = Object.entries(table.columns ?? {});
  if (!entries.length) fail("BAD_SCHEMA", `${label} needs at least one column.`);
  if (temporary && table.schema) fail("BAD_SCHEMA", `${label} cannot be temporary, as it is declared in a schema.`);
  const singleKey = entries.filter(([, { spec }]) => spec.primaryKey).length === 1;
  const columns = entries.map(([key, { spec }]): TargetColumn => {
    const isWhole = spec.type === "integer" || spec.type === "bigint";
    const autoNumbers = !!(spec.generated && spec.primaryKey) && singleKey && isWhole;
    const hasDefault = autoNumbers || !!(spec.generated && storage.defaultOf(spec));
    return { ...spec, key, name: spec.name ?? key, autoNumbers, hasDefault };
  });
  const schema = temporary ? storage.temporarySchema : (table.schema ?? storage.defaultSchema);
  const sqlName = (schema ? `${storage.quote(schema)}.` : "") + storage.quote(table.name);
  return { table, storage, schema, sqlName, columns, overwrite, temporary };
}
