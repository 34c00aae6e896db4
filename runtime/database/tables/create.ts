import { run, type Scope } from "../scope.js";
import { plain } from "../../contract/request.js";
import { fail, hasCode, TidychainError } from "../../contract/errors.js";
import type { Storage } from "../../engines/storage.js";
import type { Target, TargetColumn } from "../../engines/storage.js";

const checkOf = ({ name, labels = [] }: TargetColumn, storage: Storage): string =>
  `CHECK (${storage.quote(name)} IN (${labels.map(storage.literal).join(", ")}))`;

function definitionOf(column: TargetColumn, storage: Storage, withCheck: boolean): string {
  const name = storage.quote(column.name);
  const parts = [name, column.autoNumbers ? storage.autoNumber : storage.typeOf(column)];
  if (!column.nullable || column.primaryKey) parts.push("NOT NULL");
  if (column.hasDefault && !column.autoNumbers) parts.push(`DEFAULT (${storage.defaultOf(column)})`);
  if (column.labels && withCheck) parts.push(checkOf(column, storage));
  return parts.join(" ");
}

function definitionsOf({ columns, storage, temporary }: Target): string[] {
  const namesChecks = !!(temporary && storage.namesTemporaryChecks);
  const checked = namesChecks ? columns.filter(({ labels }) => labels) : [];
  return [
    ...columns.map((column) => definitionOf(column, storage, !namesChecks)),
    ...checked.map((column, i) => `CONSTRAINT tidychain_labels_${i + 1} ${checkOf(column, storage)}`),
  ];
}

async function drop(scope: Scope, { table, storage, schema = "", sqlName }: Target): Promise<void> {
  const question = storage.dependents?.(table.name, schema);
  const dependents = question ? (await run(scope, { ...question, wants: "all" })).rows : [];
  if (dependents.length) {
    const problem = `Cannot overwrite ${JSON.stringify(table.name)}: foreign keys of ${dependents.join(", ")} refer to it.`;
    fail("DATABASE", `${problem} Change its rows with remove() and insert() instead.`);
  }
  await run(scope, plain(`DROP TABLE IF EXISTS ${sqlName}`));
}

/** Makes automatic numbers go on after the highest key that the table has. */
export async function renumber(scope: Scope, target: Target, key: string): Promise<void> {
  const { storage, sqlName } = target;
  if (storage.renumber) await run(scope, plain(storage.renumber(sqlName, key)));
  await storage.startNumbers?.((text) => run(scope, plain(text)), target, key);
}

function keyOf({ storage, columns }: Target): string | undefined {
  const keys = columns.filter(({ primaryKey }) => primaryKey).map(({ name }) => storage.quote(name));
  return keys.length ? `PRIMARY KEY (${keys.join(", ")})` : undefined;
}

/** For a table that was created without its primary key. */
export async function addKey(scope: Scope, target: Target): Promise<void> {
  const key = keyOf(target);
  try {
    if (key) await run(scope, plain(`ALTER TABLE ${target.sqlName} ADD ${key}`));
  } catch (error) {
    if (!hasCode(error, "CONSTRAINT")) throw error;
    throw Object.assign(error, { message: `Two rows have a duplicate key: ${error.message}` });
  }
}

/** Says so if the error is that the table is there already. */
export function explainExisting(error: unknown, { table }: Target): unknown {
  if (!(error instanceof TidychainError && /^[^\n]*already exists/.test(error.message))) return error;
  const advice = "Pass { overwrite: true } to replace it, or add rows with insert().";
  return new TidychainError("TABLE_EXISTS", `Table ${JSON.stringify(table.name)} already exists. ${advice}`);
}

/** Creates the empty table. `scope` is a transaction, so the old table comes back if filling the new one fails. */
export async function create(scope: Scope, target: Target, withKey = true): Promise<void> {
  const { storage, columns, sqlName, temporary } = target;
  if (target.overwrite) await drop(scope, target);
  const parts = definitionsOf(target);
  const primaryKey = withKey && keyOf(target);
  if (primaryKey) parts.push(primaryKey);
  try {
    const standard = `CREATE ${temporary ? "TEMPORARY " : ""}TABLE ${sqlName} (${parts.join(", ")})`;
    await run(scope, plain(storage.createTable?.(target) ?? standard));
  } catch (error) {
    throw explainExisting(error, target);
  }
  const key = columns.find(({ autoNumbers }) => autoNumbers);
  if (key && storage.startNumbers) await renumber(scope, target, key.name);
  if (temporary && storage.afterTemporary) await run(scope, plain(storage.afterTemporary));
}
