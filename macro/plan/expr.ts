// Expressions of the plan.
import type { Span } from "../diagnostics/diagnostic.js";
import type { AggregateName, ScalarName, WindowName } from "./primitives.js";
import { isNested, type Typed } from "./types.js";

export type * from "./primitives.js";

/** A column is its id. The name is only a wish for how to print it. */
export interface Column extends Typed {
  readonly kind: "column";
  readonly id: number;
  readonly name: string;
  /** For a whole number: its size is at most 2 to this power. */
  readonly bits?: number;
  /** Whether it comes straight from stored or given data. */
  readonly stored?: boolean;
  /** Set for text that comes from no table, and so has no collation of its own. */
  readonly uncollated?: boolean;
  /** Set if all its values come from the chain's text or from JavaScript. */
  readonly given?: boolean;
  /** Set within a subquery, for the stand-in of a value from outside. */
  readonly isOuter?: boolean;
  /** `replaces` is where the first column of this name was declared, if this one takes its place. */
  readonly declaredAt?: Span & { readonly replaces?: Span };
}

/** A decimal, a date and a timestamp are held as text. The only list is the empty one, "[]". */
export interface Literal extends Typed {
  readonly kind: "literal";
  readonly value: string | number | bigint | boolean | null;
}

export interface Parameter extends Typed {
  readonly kind: "parameter";
  readonly slot: number;
  /** Set for a list, whose items have the type. */
  readonly list?: boolean;
  /** For a number compared with whole numbers: the slot that is 1 if it is whole too. */
  readonly wholeness?: number;
  /** The slot of the first mention of the same variable or property, which has the same value. */
  readonly sameAs?: number;
}

export interface Call extends Typed {
  readonly kind: "call";
  readonly fn: ScalarName;
  readonly args: readonly Expr[];
  /** Set by a dialect's own rewrite: a `Spelling` that takes the place of the dialect's usual one. */
  readonly spelling?: (...args: never[]) => unknown;
  /** Where to report that an engine cannot run it. */
  readonly span?: Span;
}

export interface Aggregate extends Typed {
  readonly kind: "aggregate";
  readonly fn: AggregateName;
  readonly args: readonly Expr[];
  readonly order: readonly SortKey[];
  readonly span?: Span;
}

/** How far before (negative) or after the current row. A `size` reads no column, and goes the way of its `sign`. */
export type Bound = number | { readonly size: Expr; readonly sign: 1 | -1 };

/** The ends count rows, or with "values" are distances in the order's one key, which is a number. */
export type RowFrame = readonly [start: Bound, end: Bound, by?: "values"];

export interface Window extends Typed {
  readonly kind: "window";
  readonly fn: AggregateName | WindowName;
  readonly args: readonly Expr[];
  readonly partition: readonly Expr[];
  readonly order: readonly SortKey[];
  readonly frame?: RowFrame;
  readonly span?: Span;
}

/** The argument that a run-time value picks. Only that one is in the SQL that runs. */
export interface Choice extends Typed {
  readonly kind: "choice";
  readonly slot: number;
  readonly args: readonly Expr[];
}

export interface Raw extends Typed {
  readonly kind: "raw";
  readonly texts: readonly string[];
  readonly args: readonly Expr[];
  /** It calls a function that may give several rows, for all that the compiler knows. */
  readonly mayGiveRows?: boolean;
}

/**
 * A relation within an expression. It reads the row around it only in filters, and only through `outer`.
 * relation.ts adds the `relation` itself, as that file builds on this one.
 */
export interface InnerQuery {
  /** The stand-in for each argument. */
  readonly outer: readonly Column[];
  /** The column of the relation's one row, if it has a row. Absent if the question is whether it has any. */
  readonly value?: Column;
}

/** `exists`, `scalar`, `isIn` and `nestJoin`. To a pass that does not look inside, it is a function of its arguments. */
export interface Subquery extends Typed {
  readonly kind: "subquery";
  readonly args: readonly Expr[];
  readonly query: InnerQuery;
  readonly span?: Span;
}

export type Expr = Column | Literal | Parameter | Call | Aggregate | Window | Choice | Raw | Subquery;

/** Holds when the value in `slot`, one of `of` alternatives, is `is`. */
export interface Requirement {
  readonly slot: number;
  readonly is: number;
  readonly of: number;
}

/** What must hold at run time for an optional part to be in the SQL. Empty for a part that always is. */
export type Guard = readonly Requirement[];

export interface SortKey {
  readonly expr: Expr;
  readonly descending: boolean;
  /** Only a reversed order puts nulls first. */
  readonly nullsFirst?: boolean;
  readonly guard: Guard;
  /** Set for a key of a `when`. Unlike a choice among keys, it may leave the rows with no order. */
  readonly optional?: boolean;
}

export const sameKey = (a: SortKey, b: SortKey): boolean =>
  (a.expr === b.expr || (a.expr.kind === "column" && b.expr.kind === "column" && a.expr.id === b.expr.id)) &&
  a.descending === b.descending &&
  a.nullsFirst === b.nullsFirst &&
  JSON.stringify(a.guard) === JSON.stringify(b.guard);

export function childrenOf(expr: Expr): readonly Expr[] {
  if (expr.kind === "window") return [...expr.args, ...expr.partition, ...expr.order.map((key) => key.expr)];
  if (expr.kind === "aggregate") return [...expr.args, ...expr.order.map((key) => key.expr)];
  return "args" in expr ? expr.args : [];
}

export const mapKeys = (keys: readonly SortKey[], change: (expr: Expr) => Expr): SortKey[] =>
  keys.map((key) => ({ ...key, expr: change(key.expr) }));

/** `expr` with `change` applied to each child, or `expr` itself if that changes none. */
export function mapChildren(expr: Expr, change: (child: Expr) => Expr): Expr {
  if (!("args" in expr)) return expr;
  let changed = false;
  const track = (child: Expr): Expr => {
    const result = change(child);
    changed ||= result !== child;
    return result;
  };
  const copy = { ...expr, args: expr.args.map(track) };
  if ("partition" in copy) copy.partition = copy.partition.map(track);
  if ("order" in copy) copy.order = mapKeys(copy.order, track);
  return changed ? copy : expr;
}

/** Replaces every column. An expression may share parts, so each is visited once. */
export function mapColumns(expr: Expr, change: (column: Column) => Expr, done = new Map<Expr, Expr>()): Expr {
  if (expr.kind === "column") return change(expr);
  let result = done.get(expr);
  if (!result) done.set(expr, (result = mapChildren(expr, (child) => mapColumns(child, change, done))));
  return result;
}

/** The expressions and all their parts, each once. */
export function partsOf(exprs: readonly Expr[]): Set<Expr> {
  const parts = new Set(exprs);
  for (const part of parts) for (const child of childrenOf(part)) parts.add(child);
  return parts;
}

export const columnsIn = (exprs: readonly Expr[]): Column[] =>
  [...partsOf(exprs)].filter((part) => part.kind === "column");

/** Makes a test of whether any part of an expression is of some kind. It looks at each part once. */
function anyPart(isIt: (part: Expr) => boolean): (expr: Expr) => boolean {
  const known = new WeakMap<Expr, boolean>();
  return function holds(expr: Expr): boolean {
    if (!("args" in expr)) return false;
    if (!known.has(expr)) known.set(expr, isIt(expr) || childrenOf(expr).some(holds));
    return known.get(expr)!;
  };
}

export const hasSubquery = anyPart(({ kind }) => kind === "subquery");

export const hasWindow = (expr: Expr): boolean => [...partsOf([expr])].some(({ kind }) => kind === "window");

/** Whether a second mention could have another value. */
export const isUnsteady = anyPart((part) => part.kind === "raw" || (part.kind === "call" && part.fn === "random"));

export const subqueriesIn = (exprs: readonly Expr[]): Subquery[] =>
  [...partsOf(exprs.filter(hasSubquery))].filter((part) => part.kind === "subquery");

/** `expr` with `change` applied to each subquery, those in its arguments first. */
export function mapSubqueries(expr: Expr, change: (subquery: Subquery) => Expr, done = new Map<Expr, Expr>()): Expr {
  if (!hasSubquery(expr)) return expr;
  if (!done.has(expr)) {
    const copy = mapChildren(expr, (child) => mapSubqueries(child, change, done));
    done.set(expr, copy.kind === "subquery" ? change(copy) : copy);
  }
  return done.get(expr)!;
}

/** Whether its SQL may be a SELECT with the arguments inside, as that of a function on a list often is. */
export const opensScope = (expr: Expr): boolean =>
  expr.kind === "subquery" ||
  (expr.kind === "call" && (expr.fn === "sequence" || expr.args.some(({ type }) => isNested(type))));

export const hasInnerScope = anyPart(opensScope);

const constancy = new WeakMap<Expr, boolean>();

/** Whether some choice of run-time values makes it the same for all rows. SQL reads `ORDER BY 2` as a position. */
export function mayBeConstant(expr: Expr): boolean {
  if (expr.kind === "literal" || expr.kind === "parameter") return true;
  if (expr.kind === "choice") return expr.args.some(mayBeConstant);
  if (expr.kind !== "call" || expr.fn === "random") return false;
  if (!constancy.has(expr)) constancy.set(expr, expr.args.every(mayBeConstant));
  return constancy.get(expr)!;
}

export const conjunctsOf = (expr: Expr): readonly Expr[] =>
  expr.kind === "call" && expr.fn === "and" ? expr.args.flatMap(conjunctsOf) : [expr];

/** Whether its SQL holds an aggregate, whatever is chosen at run time. */
export function alwaysAggregates(expr: Expr): boolean {
  if (expr.kind === "aggregate") return true;
  // An engine may not count one within a window, and then refuses a HAVING.
  if (expr.kind === "window") return false;
  return expr.kind === "choice"
    ? expr.args.every(alwaysAggregates)
    : "args" in expr && expr.args.some(alwaysAggregates);
}

/** Whether it is text that no table's column gives a collation. Such text sorts by code point. */
export function isUncollated(expr: Expr): boolean {
  if (expr.type.kind !== "text" || expr.kind === "literal" || expr.kind === "parameter") return true;
  if (expr.kind === "subquery") return Boolean(expr.query.value?.uncollated);
  if (expr.kind === "column" || expr.kind === "raw") return expr.kind === "column" && Boolean(expr.uncollated);
  return [...new Set(expr.kind === "call" && expr.fn === "switch" ? expr.args.slice(1) : expr.args)].every(
    isUncollated,
  );
}
