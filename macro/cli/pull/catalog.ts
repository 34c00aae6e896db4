// What an introspector finds in a database. Adding an engine takes one `Introspector`, listed in introspect.ts.
import type { RawRow } from "../../../runtime/contract/request.js";
import type { ColumnSpec } from "../../../runtime/schema/column.js";
import type { DeclaredIndex } from "../../plan/table.js";

export type TypeSpec = Omit<ColumnSpec, "primaryKey" | "generated" | "name">;

export interface FoundType {
  readonly spec: TypeSpec;
  /** Other declarations that read the column rightly: a type's name, or for a timestamp, its `storedAs`. */
  readonly alsoFits?: readonly string[];
  /** Why a person should look at the declaration. */
  readonly flag?: string;
  /** An enum's labels sort in their order in the database too. */
  readonly ordered?: boolean;
  /** What was found of a list's items, and of an object's fields. */
  readonly item?: FoundType;
  readonly fields?: ReadonlyMap<string, FoundType>;
}

export interface FoundColumn extends FoundType {
  readonly name: string;
  /** As the database spells it. */
  readonly databaseType: string;
  readonly nullable: boolean;
  readonly primaryKey: boolean;
  /** "always" if the engine supplies a value whether or not the table asked for that. */
  readonly generated: boolean | "always";
  /** The database works it out from the other columns, and takes no value for it. */
  readonly computed?: boolean;
  readonly defaultSql?: string;
}

export interface FoundTable {
  readonly name: string;
  readonly schema: string;
  /** Its name alone finds it, so a declaration needs no schema. */
  readonly inDefaultSchema: boolean;
  readonly isView: boolean;
  readonly columns: readonly FoundColumn[];
  readonly indexes?: readonly DeclaredIndex[];
  /** Its engine cannot say that a column is never null, is a key, or gets a uuid. So a declaration may know better. */
  readonly lacksConstraints?: boolean;
  /** Why it has no columns, if it could not be read. */
  readonly problem?: string;
}

export interface Catalog {
  readonly tables: readonly FoundTable[];
  /** The engine takes names in any case. */
  readonly ignoresCase?: boolean;
}

export type Select = (sql: string, ...values: string[]) => Promise<readonly RawRow[]>;

export type Introspector = (select: Select) => Promise<Catalog>;

export const WHOLE_NUMBER_FITS = ["integer", "bigint", "unixSeconds", "unixMillis"];
