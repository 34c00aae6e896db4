import { fail } from "../contract/errors.js";
import { checkName, type Column, type ValueOf } from "./column.js";
import { checkIndexes, type Index, type IndexPart } from "./indexes.js";

export type Columns = Readonly<Record<string, Column>>;

/** A declared table or view. */
export interface Table<Declared extends Columns = Columns> {
  readonly name: string;
  readonly schema: string | undefined;
  readonly columns: Declared;
  readonly indexes: readonly Index[];
  /** The code that `db.copyTo` and `db.compute` need. Only the database looks into it. */
  readonly loaders: object;
}

export type { ValueOf };

type OptionalKeys<Declared extends Columns> = {
  [Key in keyof Declared]: true extends Declared[Key]["types"]["nullable" | "generated"] ? Key : never;
}[keyof Declared];

type ComputedKeys<Declared extends Columns> = {
  [Key in keyof Declared]: Declared[Key]["types"]["generated"] extends "computed" ? Key : never;
}[keyof Declared];

type Flat<T> = { [Key in keyof T]: T[Key] } & {};

/** A row of a table, as chains return it. */
export type TableRow<T extends Table> = Flat<{ -readonly [Key in keyof T["columns"]]: ValueOf<T["columns"][Key]> }>;

/** A row to store in a table. It may leave out nullable and generated columns, and has no computed one. */
export type NewRow<T extends Table> = Flat<
  Omit<TableRow<T>, OptionalKeys<T["columns"]> | ComputedKeys<T["columns"]>> & {
    -readonly [Key in Exclude<OptionalKeys<T["columns"]>, ComputedKeys<T["columns"]>>]?:
      ValueOf<T["columns"][Key]> | undefined;
  }
>;

export interface TableOptions<Key extends string = string> {
  /** The database's schema that holds the table. */
  readonly schema?: string;
  /** Each is a list of parts, as in `[["team", "joined"], [{ lower: "name" }]]`. `copyTo` and `compute` create them. */
  readonly indexes?: readonly (readonly IndexPart<Key>[])[];
  /** As `indexes`. They also tell the build that no two rows share these values. */
  readonly uniqueIndexes?: readonly (readonly IndexPart<Key>[])[];
}

/** Checks the arguments of `table`. */
export function declareTable<Declared extends Columns>(
  name: string,
  columns: Declared,
  { schema, indexes = [], uniqueIndexes = [] }: TableOptions,
): Omit<Table<Declared>, "loaders"> {
  checkName(name, "A table's name");
  if (schema !== undefined) checkName(schema, `The schema of table ${JSON.stringify(name)}`);
  for (const [key, column] of Object.entries(columns ?? {})) {
    if (column?.spec) continue;
    const label = `Column ${JSON.stringify(key)} of table ${JSON.stringify(name)}`;
    fail("BAD_SCHEMA", `${label} must be a call such as text() or integer().nullable().`);
  }
  const label = `table ${JSON.stringify(name)}`;
  const checked = [
    ...checkIndexes(uniqueIndexes, true, columns, label),
    ...checkIndexes(indexes, false, columns, label),
  ];
  return { name, schema, columns, indexes: checked };
}
