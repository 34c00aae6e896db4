import type { Span } from "../diagnostics/diagnostic.js";
import type { Expr, Guard, Raw } from "./expr.js";
import type { QueryPlan, Relation, Scan } from "./relation.js";
import type { DeclaredColumn, DeclaredTable } from "./table.js";

export interface Assignment {
  readonly column: DeclaredColumn;
  /** In the form that the column stores. */
  readonly value: Expr;
  /** Set if a value from JavaScript decides whether the column is set. */
  readonly guard?: Guard;
}

/** An upsert's `$set`. Its values read the fields of the write's scan, and those of `incoming` for the new row. */
export interface Merge {
  readonly incoming: Scan;
  readonly assignments: readonly Assignment[];
}

/** What an insert does with a row whose key is taken. With none of these, that is an error. */
export interface OnConflict {
  /** The row is left out. */
  readonly skips?: boolean;
  /** The key of an upsert. */
  readonly conflict?: readonly DeclaredColumn[];
  /** The condition of that key's partial index, on the table's fields. */
  readonly where?: Expr;
  readonly merge?: Merge;
}

export interface RawStatement {
  readonly kind: "statement";
  readonly sql: Raw;
}

export type Write = {
  readonly table: DeclaredTable;
  /** The table's fields, in the order of its columns. */
  readonly scan: Scan;
  readonly span: Span;
  /** Expressions of the table's fields. */
  readonly returning?: {
    readonly span: Span;
    readonly items: readonly { readonly name: string; readonly expr: Expr }[];
  };
} & (
  | ({ readonly kind: "insertRows" } & OnConflict)
  /** The query's columns fill `columns`, in order. */
  | ({
      readonly kind: "insertQuery";
      readonly query: QueryPlan;
      readonly columns: readonly DeclaredColumn[];
    } & OnConflict)
  /** `rows` is the scan under filters, semi and anti joins, and for an update inner joins that match a row once. */
  | {
      readonly kind: "update";
      readonly rows: Relation;
      readonly assignments: readonly Assignment[];
      /** If every assignment has a guard: the slot that is 1 when one of them holds. */
      readonly anyGiven?: number;
    }
  | { readonly kind: "remove"; readonly rows: Relation }
);

export type WriteOf<Kind extends Write["kind"]> = Extract<Write, { kind: Kind }>;

/** Whether a row to write may leave the column out, and so out of the statement. Any other is null if left out. */
export const mayBeOmitted = (column: DeclaredColumn, isUpsert: boolean): boolean =>
  column.generated || (isUpsert && column.nullable);
