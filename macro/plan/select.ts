// The shape of SQL: selects that read tables and one another.
import { type Column, columnsIn, type Expr, type Guard, type InnerQuery, mapColumns, type SortKey } from "./expr.js";
import type { Combine, JoinKind, Lateral, Lock, Scan, Totals, Unnest } from "./relation.js";

export interface Cte {
  readonly body:
    | Select
    | Scan
    | (Pick<Combine, "operator" | "columns"> & { readonly kind: "combine"; readonly arms: readonly Projection[] });
  /** Keeps the engine from merging it into its reader, which would copy its expressions. */
  materialized: boolean;
  /** Whether it exists to keep an expression from being copied. */
  readonly limitsCopies?: boolean;
  /** Set if it reads the row around a subquery, and so stands in that subquery's own WITH. */
  readonly isLocal?: boolean;
  readonly guard: Guard;
}

/** An item of a FROM clause. */
export interface From {
  readonly source: Scan | Cte;
  /** Set if the source is a local CTE that is printed here, after LATERAL. */
  readonly lateral?: Lateral;
  /** For a CTE that is read under other ids: its own column for each. */
  readonly renames?: ReadonlyMap<number, Column>;
}

export const isRound = ({ source }: From): boolean => "fields" in source && source.source.kind === "round";

export interface SemiJoin {
  readonly exists: Select;
  readonly negated: boolean;
  readonly hasFewRows?: boolean;
}

export type Condition = { readonly guard: Guard } & ({ readonly expr: Expr } | SemiJoin);

export interface Joined {
  readonly how: JoinKind;
  readonly asOf?: boolean;
  readonly from: From;
  readonly on: Condition[];
}

export interface RowLimit {
  readonly order: readonly SortKey[];
  readonly count?: Expr;
  readonly offset?: Expr;
  readonly lock?: Lock;
  readonly guard: Guard;
}

/** A SELECT's clauses, in the order that SQL evaluates them. */
export const CLAUSES = ["from", "where", "group", "having", "window", "distinctOn", "limit", "output"] as const;
export type Clause = (typeof CLAUSES)[number];

/** What a step of the plan is about to put into a select. */
export interface Addition {
  readonly clause: Clause;
  /** Expressions that the step computes. */
  readonly computes?: readonly Expr[];
  /** Columns that it only sorts or groups by. */
  readonly keys?: readonly Expr[];
  /** Those of the keys that go into DISTINCT ON. */
  readonly distinctBy?: readonly Expr[];
  /** The order of a limit. */
  readonly order?: readonly SortKey[];
  /** Set if the keys go into a ROLLUP or a CUBE. */
  readonly totals?: Totals;
  /** Set if the select is to be a side of a join, or the subquery of a semi join. */
  readonly side?: { readonly of: JoinKind | "subquery"; readonly is: "left" | "right" };
  /** Set if the select is to be the last of the query, or of a set operation's arm. */
  readonly result?: { readonly columns: readonly Column[]; readonly order: readonly SortKey[] };
}

/** One SELECT while it is being filled. Sort keys name its columns; every other clause reads only fields. */
export class Select {
  readonly kind = "select";
  readonly joins: Joined[] = [];
  readonly where: Condition[] = [];
  readonly having: Condition[] = [];
  groupBy?: readonly Expr[];
  /** It ends the select: the next step reads it as a CTE. */
  totals?: Totals;
  aggregates = false;
  distinctOn?: { readonly keys: readonly Expr[]; readonly order: readonly SortKey[] };
  limit?: RowLimit;
  /** It comes after the joins, and ends the select: the next step reads it as a CTE. */
  unnest?: Pick<Unnest, "list" | "item" | "position">;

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
      ...(this.unnest ? [this.unnest.list] : []),
    ];
  }

  /** Whether it is the second arm of a recursion, which has to stay one select. */
  get readsRound(): boolean {
    return this.froms.some(isRound);
  }

  get hasRightOrFullJoin(): boolean {
    return this.joins.some(({ how }) => how === "right" || how === "full");
  }

  /** Whether it is part of a subquery, and reads the row around that. */
  get isCorrelated(): boolean {
    const readsLocal = this.froms.some(({ source, lateral }) => "body" in source && source.isLocal && !lateral);
    return readsLocal || columnsIn(this.exprs).some(({ isOuter }) => isOuter);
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
  /** The last select of each subquery. */
  readonly subselects: ReadonlyMap<InnerQuery, Select>;
}

const withSubqueries = (select: Select): Select[] => [
  select,
  ...select.where.flatMap((condition) => ("exists" in condition ? withSubqueries(condition.exists) : [])),
];

/** Every select of a query, also those in its conditions. */
export function selectsOf({ ctes, select, subselects }: SelectTree): Select[] {
  const inCtes = ctes.flatMap(({ body }) => {
    if (body.kind === "combine") return body.arms.map((arm) => arm.select);
    return body.kind === "select" ? [body] : [];
  });
  return [...inCtes, ...subselects.values(), select].flatMap(withSubqueries);
}
