import { fail } from "../contract/errors.js";
import { checkName, type Column } from "./column.js";

export type Columns = Readonly<Record<string, Column>>;

/** A declared table or view. */
export interface Table<Declared extends Columns = Columns> {
  readonly name: string;
  readonly schema: string | undefined;
  readonly columns: Declared;
  /** The code that `db.copyTo` and `db.compute` need. Only the database looks into it. */
  readonly loaders: object;
}

/** The JavaScript type of a column, with null if it is nullable. */
export type ValueOf<C extends Column> = C["types"]["value"] | (true extends C["types"]["nullable"] ? null : never);

type OptionalKeys<Declared extends Columns> = {
  [Key in keyof Declared]: true extends Declared[Key]["types"]["nullable" | "generated"] ? Key : never;
}[keyof Declared];

type Flat<T> = { [Key in keyof T]: T[Key] } & {};

/** A row of a table, as chains return it. */
export type TableRow<T extends Table> = Flat<{ -readonly [Key in keyof T["columns"]]: ValueOf<T["columns"][Key]> }>;

/** A row to store in a table. It may leave out nullable and generated columns. */
export type NewRow<T extends Table> = Flat<
  Omit<TableRow<T>, OptionalKeys<T["columns"]>> & {
    -readonly [Key in OptionalKeys<T["columns"]>]?: ValueOf<T["columns"][Key]> | undefined;
  }
>;

export interface TableOptions {
  /** The database's schema that holds the table. */
  readonly schema?: string;
}

/** Checks the arguments of `table`. */
export function declareTable<Declared extends Columns>(
  name: string,
  columns: Declared,
  { schema }: TableOptions,
): Omit<Table<Declared>, "loaders"> {
  checkName(name, "A table's name");
  if (schema !== undefined) checkName(schema, `The schema of table ${JSON.stringify(name)}`);
  for (const [key, column] of Object.entries(columns ?? {})) {
    if (column?.spec) continue;
    const label = `Column ${JSON.stringify(key)} of table ${JSON.stringify(name)}`;
    fail("BAD_SCHEMA", `${label} must be a call such as text() or integer().nullable().`);
  }
  return { name, schema, columns };
}
