// The shape of SQL: selects that read tables and one another.
import { type Column, type Expr, type Guard, mapColumns, type SortKey } from "./expr.js";
import type { Combine, JoinKind, Scan } from "./relation.js";

export interface Cte {
  readonly body:
    | Select
    | Scan
    | (Pick<Combine, "operator" | "columns"> & { readonly kind: "combine"; readonly arms: readonly Projection[] });
  /** Keeps the engine from merging it into its reader, which would copy its expressions. */
  materialized: boolean;
  /** Whether it exists to keep an expression from being copied. */
  readonly limitsCopies?: boolean;
  readonly guard: Guard;
}

/** An item of a FROM clause. */
export interface From {
  readonly source: Scan | Cte;
  /** For a CTE that is read under other ids: its own column for each. */
  readonly renames?: ReadonlyMap<number, Column>;
}

export type Condition = { readonly guard: Guard } & (
  { readonly expr: Expr } | { readonly exists: Select; readonly negated: boolean }
);

export interface Joined {
  readonly how: JoinKind;
  readonly from: From;
  readonly on: readonly Condition[];
}

export interface RowLimit {
  readonly order: readonly SortKey[];
  readonly count?: Expr;
  readonly offset?: Expr;
  readonly guard: Guard;
}

/** One SELECT while it is being filled. Sort keys name its columns; every other clause reads only fields. */
export class Select {
  readonly kind = "select";
  readonly joins: Joined[] = [];
  readonly where: Condition[] = [];
  readonly having: Condition[] = [];
  groupBy?: readonly Expr[];
  aggregates = false;
  distinctOn?: { readonly keys: readonly Expr[]; readonly order: readonly SortKey[] };
  limit?: RowLimit;

  /** The columns that are computed here. Any other is a field of the item that `owners` has for it. */
  readonly definitions = new Map<number, Expr>();
  /** Columns whose value depends on which other rows there are: windows, and raw SQL, which may hold one. */
  readonly windowed = new Set<number>();
  /** Columns that may be selected or sorted by here, but not computed with. */
  readonly pinned = new Set<number>();
  /** Columns that have another value each time they are evaluated. */
  readonly volatile = new Set<number>();
  /** Columns whose raw SQL may change the number of rows, as `unnest` does. They are selected even if nothing reads them. */
  readonly rowChanging: Column[] = [];
  hasRawCondition = false;

  constructor(
    readonly from: From,
    readonly owners: Map<number, From>,
  ) {}

  get froms(): From[] {
    return [this.from, ...this.joins.map(({ from }) => from)];
  }

  /** What it computes and tests, in its subqueries too. */
  get exprs(): Expr[] {
    const conditions = [...this.where, ...this.having, ...this.joins.flatMap(({ on }) => on)];
    const keys = [...(this.limit?.order ?? []), ...(this.distinctOn?.order ?? [])];
    return [
      ...this.definitions.values(),
      ...conditions.flatMap((each) => ("expr" in each ? [each.expr] : each.exists.exprs)),
      ...keys.map(({ expr }) => expr),
    ];
  }

  get hasRightOrFullJoin(): boolean {
    return this.joins.some(({ how }) => how === "right" || how === "full");
  }

  /** `expr` in terms of fields. A column keeps the nullability that its reader knows of. */
  inline(expr: Expr): Expr {
    if (!this.definitions.size) return expr;
    return mapColumns(expr, (column) => {
      const definition = this.definitions.get(column.id) ?? column;
      return definition.kind === "column" || definition.nullable !== column.nullable
        ? { ...definition, nullable: column.nullable }
        : definition;
    });
  }
}

export interface Projection {
  readonly select: Select;
  readonly columns: readonly Column[];
}

export interface SelectTree extends Projection {
  /** Each comes after those that it reads. */
  readonly ctes: readonly Cte[];
  readonly order: readonly SortKey[];
}
