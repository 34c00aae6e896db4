import type { Span } from "../diagnostics/diagnostic.js";
import type { Expr } from "./expr.js";
import type { QueryPlan, Relation, Scan } from "./relation.js";
import type { DeclaredColumn, DeclaredTable } from "./table.js";

export interface Assignment {
  readonly column: DeclaredColumn;
  /** In the form that the column stores. */
  readonly value: Expr;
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
  | { readonly kind: "insertRows"; readonly conflict?: readonly DeclaredColumn[] }
  /** The query's columns fill `columns`, in order. */
  | {
      readonly kind: "insertQuery";
      readonly conflict?: readonly DeclaredColumn[];
      readonly query: QueryPlan;
      readonly columns: readonly DeclaredColumn[];
    }
  /** `rows` is the scan under nothing but filters, semi joins and anti joins. */
  | { readonly kind: "update"; readonly rows: Relation; readonly assignments: readonly Assignment[] }
  | { readonly kind: "remove"; readonly rows: Relation }
);

export type WriteOf<Kind extends Write["kind"]> = Extract<Write, { kind: Kind }>;

/** Whether a row to write may leave the column out, and so out of the statement. Any other is null if left out. */
export const mayBeOmitted = (column: DeclaredColumn, isUpsert: boolean): boolean =>
  column.generated || (isUpsert && column.nullable);
