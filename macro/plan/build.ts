// Constructors of expressions.
import { comparingAsRead, isGiven } from "./as-read.js";
import {
  type AggregateName,
  type Column,
  type Expr,
  type Guard,
  isUncollated,
  type Literal,
  type RowFrame,
  type ScalarName,
  type SortKey,
  type Window,
} from "./expr.js";
import { BIGINT_BITS, bitsOf } from "./magnitude.js";
import { BOOLEAN, type ColumnType, INTEGER, isWhole, REAL, TEXT, type Typed } from "./types.js";

let lastColumnId = 0;

export const newColumn = (name: string, { type, nullable }: Typed, extra: Partial<Column> = {}): Column => ({
  kind: "column",
  id: ++lastColumnId,
  name,
  type,
  nullable,
  bits: extra.bits,
  stored: extra.stored,
  uncollated: extra.uncollated,
  given: extra.given,
  declaredAt: extra.declaredAt,
});

export const freshCopy = (column: Column): Column => newColumn(column.name, column, column);

/** Whether it is stored data, or an item or a field of some. There an infinite real is a value, and no overflow. */
export function isStoredPart(expr: Expr): boolean {
  if (expr.kind === "column") return Boolean(expr.stored);
  if (expr.kind === "subquery") return Boolean(expr.query.value?.stored);
  return expr.kind === "call" && (expr.fn === "field" || expr.fn === "itemAt") && isStoredPart(expr.args[0]!);
}

/** A new column to hold `expr`. */
export const columnFor = (name: string, expr: Expr, declaredAt?: Column["declaredAt"]): Column =>
  newColumn(name, expr, {
    declaredAt,
    bits: isWhole(expr.type) ? Math.min(bitsOf(expr), BIGINT_BITS) : undefined,
    stored: expr.kind === "column" ? expr.stored : expr.type.kind === "real" && isStoredPart(expr),
    uncollated: isUncollated(expr),
    given: isGiven(expr),
  });

export const literal = (value: Literal["value"], type: ColumnType): Literal => ({
  kind: "literal",
  value,
  type,
  nullable: value === null,
});

export const integer = (value: number): Literal => literal(value, INTEGER);
export const real = (value: number): Literal => literal(value, REAL);
export const text = (value: string): Literal => literal(value, TEXT);
export const TRUE = literal(true, BOOLEAN);
export const FALSE = literal(false, BOOLEAN);

export const anyNullable = (exprs: readonly Typed[]): boolean => exprs.some((expr) => expr.nullable);

/** A call that is null when an argument is, unless `nullable` says otherwise. */
export const call = (fn: ScalarName, args: readonly Expr[], type: ColumnType, nullable = anyNullable(args)): Expr => ({
  kind: "call",
  fn,
  args,
  type,
  nullable,
});

/** A call whose result has the type of its first argument. */
export const apply = (fn: ScalarName, ...args: readonly Expr[]): Expr => call(fn, args, args[0]!.type);
export const test = (fn: ScalarName, ...args: readonly Expr[]): Expr =>
  comparingAsRead({ kind: "call", fn, args, type: BOOLEAN, nullable: anyNullable(args) });
export const totalTest = (fn: ScalarName, ...args: readonly Expr[]): Expr => nonNull(test(fn, ...args));

export const isNull = (expr: Expr): Expr => totalTest("isNull", expr);
export const isNotNull = (expr: Expr): Expr => totalTest("isNotNull", expr);

/** Null equals null. */
export const isSame = (a: Expr, b: Expr, fn: "isSame" | "matches" = "isSame"): Expr =>
  a.nullable || b.nullable ? totalTest(fn, a, b) : test("equal", a, b);

function connective(fn: "and" | "or", parts: readonly Expr[], neutral: Expr): Expr {
  const args = parts.flatMap((part) => (part.kind === "call" && part.fn === fn ? part.args : [part]));
  return args.length > 1 ? call(fn, args, BOOLEAN) : (args[0] ?? neutral);
}

export const and = (parts: readonly Expr[]): Expr => connective("and", parts, TRUE);
export const or = (parts: readonly Expr[]): Expr => connective("or", parts, FALSE);

export type Branch = readonly [when: Expr, value: Expr];

function branching(fn: ScalarName, head: readonly Expr[], branches: readonly Branch[], otherwise?: Expr): Expr {
  const values = [...branches.map(([, value]) => value), ...(otherwise ? [otherwise] : [])];
  const last = otherwise && !(otherwise.kind === "literal" && otherwise.value === null) ? [otherwise] : [];
  return call(fn, [...head, ...branches.flat(), ...last], values[0]!.type, !otherwise || anyNullable(values));
}

export const cases = (branches: readonly Branch[], otherwise?: Expr): Expr =>
  branching("case", [], branches, otherwise);

export const switchOn = (subject: Expr, branches: readonly Branch[], otherwise?: Expr): Expr =>
  branching("switch", [subject], branches, otherwise);

export const onlyIf = (condition: Expr, value: Expr): Expr => cases([[condition, value]]);

export function coalesce(...values: readonly Expr[]): Expr {
  const certain = values.findIndex((value) => !value.nullable);
  const args = certain < 0 ? values : values.slice(0, certain + 1);
  return args.length === 1 ? args[0]! : call("coalesce", args, args[0]!.type, certain < 0);
}

/** `value`, in a query that fails if the condition is false. */
export const asserted = (condition: Expr, message: string, value: Expr): Expr => ({
  ...onlyIf(test("assert", coalesce(condition, TRUE), text(message)), value),
  nullable: value.nullable,
});

export const nonNull = <E extends Expr>(expr: E): E => (expr.nullable ? { ...expr, nullable: false } : expr);

/** `expr` where the guard holds, and null elsewhere, as the values that it binds are then absent. */
export const guarded = (guard: Guard, expr: Expr): Expr =>
  guard.reduceRight<Expr>(
    (inner, { slot, is, of }) => ({
      kind: "choice",
      slot,
      args: Array.from({ length: of }, (_, i) => (i === is ? inner : literal(null, expr.type))),
      type: expr.type,
      nullable: true,
    }),
    expr,
  );

export const ascending = (expr: Expr): SortKey => ({ expr, descending: false, guard: [] });

export const reversed = (keys: readonly SortKey[]): SortKey[] =>
  keys.map((key) => ({ ...key, descending: !key.descending, nullsFirst: !key.nullsFirst }));

export const WHOLE_GROUP: RowFrame = [-Infinity, Infinity];
export const UP_TO_HERE: RowFrame = [-Infinity, 0];
export const COUNT: Typed = { type: INTEGER, nullable: false };

export const aggregateOf = (fn: AggregateName, args: readonly Expr[], { type, nullable }: Typed): Expr => ({
  kind: "aggregate",
  fn,
  args,
  order: [],
  type,
  nullable,
});

export type Over = Pick<Window, "partition"> & Partial<Pick<Window, "order" | "frame" | "span">>;

export const windowOf = (fn: Window["fn"], args: readonly Expr[], { type, nullable }: Typed, over: Over): Window => ({
  kind: "window",
  fn,
  args,
  type,
  nullable,
  order: [],
  ...over,
});

/** The position of an enum's value among its labels, by which it sorts. */
export const enumRank = (expr: Expr, labels: readonly string[]): Expr => ({
  ...switchOn(
    expr,
    labels.map((label, i) => [literal(label, expr.type), integer(i + 1)]),
  ),
  nullable: expr.nullable,
});

export const fromEnumRank = (rank: Expr, type: ColumnType & { kind: "enum" }): Expr => ({
  ...switchOn(
    rank,
    type.labels.map((label, i) => [integer(i + 1), literal(label, type)]),
  ),
  nullable: rank.nullable,
});

/** What `expr` is ordered by. */
export const orderable = (expr: Expr): Expr => (expr.type.kind === "enum" ? enumRank(expr, expr.type.labels) : expr);

/** The value of a number that the chain spells out. */
export const knownNumber = (expr: Expr): number | undefined =>
  expr.kind === "literal" && expr.value !== null ? Number(expr.value) : undefined;
