// The plan: an immutable tree of relational steps. It has no order of its own; whatever needs one holds sort keys.
import type { FileOptions } from "../../runtime/contract/files.js";
import type { Span } from "../diagnostics/diagnostic.js";
import { columnFor } from "./build.js";
import {
  type Column,
  type Expr,
  type Guard,
  hasSubquery,
  type InnerQuery,
  type Literal,
  mapKeys,
  mapSubqueries,
  type Raw,
  type SortKey,
  type Subquery,
} from "./expr.js";
import type { DeclaredColumn, DeclaredIndex, Foreign } from "./table.js";

export type Source =
  | {
      readonly kind: "table";
      readonly name: string;
      readonly schema?: string;
      readonly indexes?: readonly DeclaredIndex[];
    }
  | { readonly kind: "sql"; readonly query: Raw }
  | {
      readonly kind: "file";
      readonly path: string | { readonly slot: number };
      readonly columns: readonly DeclaredColumn[];
      readonly options: FileOptions;
    }
  /** Rows given at run time, with cells in the order of the scan's fields. */
  | { readonly kind: "inline"; readonly slot: number }
  /** Within a recursion's second arm: the rows of the round before, with fields in the order of its columns. */
  | { readonly kind: "round" }
  /** One column. */
  | { readonly kind: "constants"; readonly values: readonly Literal[] };

export interface Field {
  readonly name: string;
  readonly column: Column;
  readonly foreign?: Foreign;
  readonly primaryKey?: boolean;
  /** Set for the last field of given rows or of a file, if it is no cell but the row's position from 1. */
  readonly isPosition?: boolean;
}

export interface Scan {
  readonly kind: "scan";
  readonly source: Source;
  readonly fields: readonly Field[];
  readonly span?: Span;
}

/** Reads a plan that other places may read too, under ids of its own. */
export interface Reuse {
  readonly kind: "reuse";
  readonly shared: Shared;
  /** In the order of `shared.columns`. */
  readonly columns: readonly Column[];
}

export interface Shared {
  readonly relation: Relation;
  readonly columns: readonly Column[];
  /** Set if it must be a materialized CTE, so that its readers see the same rows whatever ties its order has. */
  readonly isReadOnce?: boolean;
}

export interface Combine {
  readonly kind: "combine";
  /** A recursion's second arm runs again on what it gave, so nothing may be moved into its arms. */
  readonly operator: "unionAll" | "union" | "intersect" | "except" | "recursion" | "distinctRecursion";
  readonly arms: readonly Shared[];
  readonly columns: readonly Column[];
}

export const isRecursion = ({ operator }: Pick<Combine, "operator">): boolean =>
  operator === "recursion" || operator === "distinctRecursion";

export interface Definition {
  readonly column: Column;
  readonly expr: Expr;
}

/** A window is only ever the whole expression of an extend, or all that a guard's choices hold. */
export interface Extend extends Definition {
  readonly kind: "extend";
  readonly input: Relation;
  /** Other expressions must read it from a subquery, and not hold a copy. */
  readonly pinned?: boolean;
}

export interface Filter {
  readonly kind: "filter";
  readonly input: Relation;
  readonly condition: Expr;
  readonly guard: Guard;
  /** Set by `prune` if no later step reads the column that the step before it adds. */
  readonly isOnlyReader?: boolean;
}

/** One row for each combination of keys. With no aggregates it is a `DISTINCT`. */
export interface Group {
  readonly kind: "group";
  readonly input: Relation;
  readonly keys: readonly Column[];
  readonly aggregates: readonly Definition[];
  /**
   * Adds rows for which keys are summed over: each tail of them for "rollup", and each subset for "cube". Later steps
   * then read no key itself, but the aggregate `keyOrNull` of it. Nothing may be moved across such a step.
   */
  readonly totals?: Totals;
}

export type Totals = "rollup" | "cube";

/** Locks the rows of the table that the plan starts from. */
export interface Lock {
  readonly mode: "update" | "share";
  readonly skipLocked: boolean;
  /** No step asked for it, so an engine that cannot take it does without. */
  readonly implied?: boolean;
}

/** With a lock it may have no count and no offset. */
export interface Limit {
  readonly kind: "limit";
  readonly input: Relation;
  readonly order: readonly SortKey[];
  readonly count?: Expr;
  readonly offset?: Expr;
  /** It holds whether or not the guard does. */
  readonly lock?: Lock;
  readonly guard: Guard;
}

export interface FirstPerKey {
  readonly kind: "firstPerKey";
  readonly input: Relation;
  readonly keys: readonly Column[];
  readonly order: readonly SortKey[];
}

export type JoinKind = "inner" | "left" | "right" | "full" | "cross";

/** Lets the right side of a join read `args`, columns of the left, through their stand-ins. */
export interface Lateral {
  readonly outer: readonly Column[];
  readonly args: readonly Expr[];
}

export interface Join {
  readonly kind: "join";
  readonly how: JoinKind;
  readonly input: Relation;
  readonly right: Relation;
  readonly condition: Expr;
  readonly lateral?: Lateral;
  /** Only of a left join: a row keeps one match, the nearest by the one inequality of the condition. */
  readonly asOf?: boolean;
  /** What each side offers, for rewriting a full join. */
  readonly sides?: readonly [readonly Column[], readonly Column[]];
}

/** A semi join, or if `negated` an anti join. */
export interface Match {
  readonly kind: "match";
  readonly negated: boolean;
  readonly input: Relation;
  readonly right: Relation;
  readonly condition: Expr;
  readonly guard: Guard;
  /** Set if `right` is likely to be much smaller than `input`, so that the engine had best start from it. */
  readonly hasFewRows?: boolean;
}

/** One row for each item of a list. A list that is null or empty gives none. */
export interface Unnest {
  readonly kind: "unnest";
  readonly input: Relation;
  readonly list: Expr;
  readonly item: Column;
  /** From 1. */
  readonly position: Column;
}

export type Base = Scan | Reuse | Combine;
export type Step = Extend | Filter | Group | Limit | FirstPerKey | Join | Match | Unnest;
export type Relation = Base | Step;

declare module "./expr.js" {
  interface InnerQuery {
    readonly relation: Relation;
  }
}

/** A whole query: what it reads, what it returns, and in which order. */
export interface QueryPlan extends Shared {
  readonly order: readonly SortKey[];
  /** The columns from position `from` on are in the result only where the guard holds. */
  readonly optional?: { readonly from: number; readonly guard: Guard };
}

/** The base and the steps on it, first step first. Passes loop over these, so a long chain needs no deep stack. */
export function spineOf(relation: Relation): { base: Base; steps: Step[] } {
  const steps: Step[] = [];
  let base = relation;
  for (; "input" in base; base = base.input) steps.push(base);
  return { base, steps: steps.reverse() };
}

/** The steps that lead from `start` to `end`, first step first. */
export function stepsSince(start: Relation, end: Relation): Step[] {
  const steps: Step[] = [];
  for (let step = end; step !== start && "input" in step; step = step.input) steps.push(step);
  return steps.reverse();
}

export const stack = (base: Relation, steps: readonly Step[]): Relation =>
  steps.reduce<Relation>((input, step) => ({ ...step, input }), base);

/** `step` with `change` applied to each expression that it reads. Keys must stay columns. */
export function mapExprs(step: Step, change: (expr: Expr) => Expr): Step {
  const keys = (columns: readonly Column[]): Column[] => columns.map((column) => change(column) as Column);
  switch (step.kind) {
    case "extend":
      return { ...step, expr: change(step.expr) };
    case "group":
      return {
        ...step,
        keys: keys(step.keys),
        aggregates: step.aggregates.map((each) => ({ ...each, expr: change(each.expr) })),
      };
    case "limit":
      return { ...step, order: mapKeys(step.order, change) };
    case "firstPerKey":
      return { ...step, keys: keys(step.keys), order: mapKeys(step.order, change) };
    case "unnest":
      return { ...step, list: change(step.list) };
    case "join": {
      const lateral = step.lateral && { ...step.lateral, args: step.lateral.args.map(change) };
      return { ...step, condition: change(step.condition), lateral };
    }
    default:
      return { ...step, condition: change(step.condition) };
  }
}

export function exprsOf(step: Step): Expr[] {
  const exprs: Expr[] = [];
  mapExprs(step, (expr) => (exprs.push(expr), expr));
  return exprs;
}

/** `step` with `change` applied to the relation of each subquery in it. */
export function mapInnerRelations(step: Step, change: (query: InnerQuery) => Relation): Step {
  if (!exprsOf(step).some(hasSubquery)) return step;
  const replace = (subquery: Subquery): Expr => ({
    ...subquery,
    query: { ...subquery.query, relation: change(subquery.query) },
  });
  return mapExprs(step, (expr) => mapSubqueries(expr, replace));
}

const orNull = (columns: readonly Column[]): Column[] => columns.map((column) => ({ ...column, nullable: true }));

/** All the columns that a relation offers. */
export function columnsOf(relation: Relation): Column[] {
  const { base, steps } = spineOf(relation);
  let columns = base.kind === "scan" ? base.fields.map(({ column }) => column) : [...base.columns];
  for (const step of steps) {
    if (step.kind === "extend") columns.push(step.column);
    if (step.kind === "join") {
      const right = columnsOf(step.right);
      if (step.how === "right" || step.how === "full") columns = orNull(columns);
      columns.push(...(step.how === "left" || step.how === "full" ? orNull(right) : right));
    }
    if (step.kind === "unnest") columns.push(step.item, step.position);
    if (step.kind === "group") columns = [...step.keys, ...step.aggregates.map(({ column }) => column)];
  }
  return columns;
}

export const extend = (input: Relation, column: Column, expr: Expr): Extend => ({
  kind: "extend",
  input,
  column,
  expr,
});

export const filter = (input: Relation, condition: Expr, guard: Guard = []): Filter => ({
  kind: "filter",
  input,
  condition,
  guard,
});

/** Adds columns to a relation one at a time. */
export class Extender {
  constructor(public relation: Relation) {}

  add(name: string, expr: Expr, pinned = false): Column {
    const column = columnFor(name, expr);
    this.relation = { ...extend(this.relation, column, expr), pinned };
    return column;
  }
}

/**
 * Rebuilds a plan from the bottom, with what `change` makes of each step. A shared plan stays shared, and one
 * in which nothing changes stays the same object.
 */
export function rewrite(
  root: Relation,
  change: (step: Step) => Relation,
  changeCombine = (combine: Combine): Relation => combine,
): Relation {
  const done = new Map<Shared, Shared>();
  const visitShared = (shared: Shared): Shared => {
    if (!done.has(shared)) {
      const relation = visit(shared.relation);
      done.set(shared, relation === shared.relation ? shared : { ...shared, relation });
    }
    return done.get(shared)!;
  };
  const visitBase = (base: Base): Relation => {
    if (base.kind === "scan") return base;
    if (base.kind === "reuse") {
      const shared = visitShared(base.shared);
      return shared === base.shared ? base : { ...base, shared };
    }
    const arms = base.arms.map(visitShared);
    return changeCombine(arms.every((arm, i) => arm === base.arms[i]) ? base : { ...base, arms });
  };
  const visit = (relation: Relation): Relation => {
    const { base, steps } = spineOf(relation);
    let input = visitBase(base);
    for (const given of steps) {
      let step = mapInnerRelations(given, (query) => visit(query.relation));
      if (input !== step.input) step = { ...step, input };
      if ("right" in step) {
        const right = visit(step.right);
        if (right !== step.right) step = { ...step, right };
      }
      input = change(step);
    }
    return input;
  };
  return visit(root);
}
