import type { Span } from "../diagnostics/diagnostic.js";
import type { TimestampStorage, Typed } from "./types.js";

/** A type of the database that tidychain lacks, and reads as text, as a real, or (an array) as JSON. */
export type Foreign = "text" | "real" | "array";

export interface DeclaredColumn extends Typed {
  /** The name in chains and rows. */
  readonly name: string;
  /** The name in the database. */
  readonly field: string;
  readonly primaryKey: boolean;
  readonly generated: boolean;
  readonly storedAs?: TimestampStorage;
  readonly foreign?: Foreign;
  /** Text in a type of the database's own, which is read with no conversion and written with one. */
  readonly native?: boolean;
  /** The methods, such as `$defaultFn`, whose function Drizzle calls for a value. Chains do not call them. */
  readonly filledBy?: { readonly insert?: string; readonly update?: string };
  readonly declaredAt: Span;
}

export type OmittedColumn = Omit<DeclaredColumn, "type" | "declaredAt">;

export interface DeclaredTable {
  readonly name: string;
  readonly schema?: string;
  readonly columns: readonly DeclaredColumn[];
  /** Columns of a Drizzle table whose type tidychain lacks. */
  readonly omitted?: readonly OmittedColumn[];
  readonly declaredAt: Span;
}
