import type { Span } from "../diagnostics/diagnostic.js";
import type { TimestampStorage, Typed } from "./types.js";

/** A type of the database that tidychain lacks, and reads as text or as a real. */
export type Foreign = "text" | "real";

export interface DeclaredColumn extends Typed {
  /** The name in chains and rows. */
  readonly name: string;
  /** The name in the database. */
  readonly field: string;
  readonly primaryKey: boolean;
  readonly generated: boolean;
  /** The database works it out from the other columns, so no write can set it. It is also `generated`. */
  readonly computed?: boolean;
  readonly storedAs?: TimestampStorage;
  readonly foreign?: Foreign;
  /** Text in a type of the database's own, which is read with no conversion and written with one. */
  readonly native?: boolean;
  /** The methods, such as `$defaultFn`, whose function Drizzle calls for a value. Chains do not call them. */
  readonly filledBy?: { readonly insert?: string; readonly update?: string };
  readonly declaredAt: Span;
}

export type OmittedColumn = Omit<DeclaredColumn, "type" | "declaredAt">;

export const INDEX_FORMS = ["lower", "trigrams"] as const;

export interface IndexPart {
  /** The column's name in the database. */
  readonly field: string;
  /** What is indexed, if not the value itself. */
  readonly form?: (typeof INDEX_FORMS)[number];
}

/** An index of all of a table's rows, other than its primary key. */
export interface DeclaredIndex {
  readonly unique: boolean;
  readonly parts: readonly IndexPart[];
}

export interface DeclaredTable {
  readonly name: string;
  readonly schema?: string;
  readonly columns: readonly DeclaredColumn[];
  readonly indexes: readonly DeclaredIndex[];
  /** Columns of a Drizzle table whose type tidychain lacks. */
  readonly omitted?: readonly OmittedColumn[];
  readonly declaredAt: Span;
}
