import { run, type Scope } from "../database/scope.js";
import { transact } from "../database/transaction.js";
import { plain } from "../drivers/driver.js";
import { sqliteStorage } from "../drivers/sqlite/storage.js";
import { fail, TidychainError } from "../errors.js";
import type { Table } from "../schema/table.js";
import type { Storage, StoredColumn } from "./storage.js";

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

function definitionOf(column: TargetColumn, storage: Storage): string {
  const name = storage.quote(column.name);
  const parts = [name, column.autoNumbers ? storage.autoNumber : storage.typeOf(column)];
  if (!column.nullable || column.primaryKey) parts.push("NOT NULL");
  if (column.hasDefault && !column.autoNumbers) parts.push(`DEFAULT (${storage.defaultOf(column)})`);
  if (column.labels) parts.push(`CHECK (${name} IN (${column.labels.map(storage.literal).join(", ")}))`);
  return parts.join(" ");
}

async function drop(scope: Scope, { table, storage, schema = "", sqlName }: Target): Promise<void> {
  const dependents = storage.dependents ? await run(scope, storage.dependents(table.name, schema)) : [];
  if (Array.isArray(dependents) && dependents.length) {
    const problem = `Cannot overwrite ${JSON.stringify(table.name)}: foreign keys of ${dependents.join(", ")} refer to it.`;
    fail("DATABASE", `${problem} Change its rows with remove() and insert() instead.`);
  }
  await run(scope, plain(`DROP TABLE IF EXISTS ${sqlName}`));
}

/** Creates the empty table. `scope` is a transaction, so the old table comes back if filling the new one fails. */
export async function create(scope: Scope, target: Target): Promise<void> {
  const { storage, columns, sqlName, temporary } = target;
  if (target.overwrite) await drop(scope, target);
  const keys = columns.filter(({ primaryKey }) => primaryKey).map(({ name }) => storage.quote(name));
  const parts = columns.map((column) => definitionOf(column, storage));
  if (keys.length) parts.push(`PRIMARY KEY (${keys.join(", ")})`);
  try {
    await run(scope, plain(`CREATE ${temporary ? "TEMPORARY " : ""}TABLE ${sqlName} (${parts.join(", ")})`));
  } catch (error) {
    if (!(error instanceof TidychainError && /^[^\n]*already exists/.test(error.message))) throw error;
    const advice = "Pass { overwrite: true } to replace it, or add rows with insert().";
    fail("TABLE_EXISTS", `Table ${JSON.stringify(target.table.name)} already exists. ${advice}`);
  }
  if (temporary && storage.afterTemporary) await run(scope, plain(storage.afterTemporary));
}

/** Runs `fill`, which creates the table, as one transaction on the connection where the table has to live. */
export async function building<T>(scope: Scope, target: Target, fill: (scope: Scope) => Promise<T>): Promise<T> {
  const settle = target.temporary ? await scope.session.pin?.(target.table.name) : undefined;
  let created = false;
  try {
    const result = await transact(scope, fill);
    created = true;
    // Left behind on a pooled connection, it would show up in whatever got that connection next.
    if (target.temporary) scope.tx?.commit.unshift(`DROP TABLE IF EXISTS ${target.sqlName}`);
    return result;
  } finally {
    settle?.(created);
  }
}
