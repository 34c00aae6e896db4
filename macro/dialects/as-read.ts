// Comparisons with `asRead`, spelled so that the column's index still serves them.
import { isUnsteady } from "../plan/expr.js";
import type { Operand, Spelling } from "../sql/dialect.js";
import { infix, LEVEL, sql, type Sql } from "../sql/text.js";
import { constantOf, isCallOf, isConstant, realNumeral, storedForm } from "./standard.js";

export type Comparison = (operator: string, a: Operand, b: Operand) => Sql;

export const FLIPPED: Readonly<Record<string, string>> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

/** What `asRead` was applied to, or else the operand itself. */
export const unread = (x: Operand): Operand => (isCallOf(x, "asRead") ? x.args[0]! : x);

/** The form in which a timestamp's column keeps it, if that is declared. */
export const storageOf = (x: Operand): unknown => (isCallOf(x, "fromStored") ? constantOf(x.args[1]!) : undefined);

export const isCounted = (x: Operand): boolean => storageOf(x) === "unixSeconds" || storageOf(x) === "unixMillis";

/** The test `exact`, after those of the two looser tests that follow from it. */
export function narrowed(operator: string, [from, until]: readonly [Sql, Sql], exact: Sql): Sql {
  if (operator === "<>") return exact;
  const bounds = [...(operator.startsWith("<") ? [] : [from]), ...(operator.startsWith(">") ? [] : [until])];
  return infix("AND", LEVEL.and, ...bounds, exact);
}

export const between = (x: Sql, low: Sql, high: Sql): [Sql, Sql] => [
  infix(">=", LEVEL.compare, x, low),
  infix("<", LEVEL.compare, x, high),
];

const PICKING = ["min", "max", "anyValue", "lag", "lead", "firstValue", "lastValue", "nthValue"];

/** Whether a real may still have the precision of its column. Anything that is calculated is a double. */
export const mayBeSingle = ({ expr }: Operand): boolean =>
  expr.kind === "column" || expr.kind === "choice" || ("fn" in expr && PICKING.includes(expr.fn));

export interface ReadingStyle {
  /** The first instant after the millisecond `value`, or with `isLast`, the last instant within it. */
  readonly endOf: (value: Sql) => Sql;
  readonly isLast?: boolean;
  /** For an engine whose indexes can serve a column with a `storedAs`. */
  readonly toStored?: Spelling;
  /** Marks a real that only bounds a search. */
  readonly inBound?: (value: Sql) => Sql;
  /** The dialect reads every real as a double, so `asRead` leaves one as it is. */
  readonly widensReals?: boolean;
}

/** Bounds on the singles that may read as a real from `low` to `high`. The margin neither overflows nor vanishes. */
function nearReals(
  { inBound = (value) => value }: ReadingStyle,
  x: Sql,
  low: Sql,
  high: Sql,
  known?: unknown,
): [Sql, Sql] {
  const margin = (value: Sql): Sql =>
    typeof known === "number"
      ? realNumeral(Number((Math.min(Math.max(Math.abs(known), 1e-38), 1e39) / 1e6).toPrecision(1)))
      : sql`LEAST(GREATEST(ABS(${inBound(value)}), 1e-38), 1e39) * 1e-6`;
  const moved = (sign: string, value: Sql): Sql =>
    infix(sign, LEVEL.add, known ? value : inBound(value), margin(value));
  return [infix(">=", LEVEL.compare, x, moved("-", low)), infix("<=", LEVEL.compare, x, moved("+", high))];
}

/** An instant in the form that the column of `x` keeps. */
const inColumnOf = ({ toStored }: ReadingStyle, x: Operand, instant: Sql): Sql =>
  toStored && storageOf(x) ? toStored({ ...x, ...instant }, x.args[1]!) : instant;

/** Bounds on the stored timestamps that read as an instant from `low` to `high`. */
function nearInstants(style: ReadingStyle, x: Operand, low: Sql, high: Sql): [Sql, Sql] {
  const stored = style.toStored ? storedForm(x) : x;
  const start = inColumnOf(style, x, low);
  if (style.toStored && isCounted(x)) return between(stored, start, sql`${inColumnOf(style, x, high)} + 1`);
  return [
    infix(">=", LEVEL.compare, stored, start),
    infix(style.isLast ? "<=" : "<", LEVEL.compare, stored, inColumnOf(style, x, style.endOf(high))),
  ];
}

/** A test of `read` against a list, after bounds from the list's least and greatest item. */
export function narrowedList(
  style: ReadingStyle,
  read: Operand,
  extreme: (name: "MIN" | "MAX") => Sql,
  test: Sql,
): Sql {
  const x = unread(read);
  if (x === read || storedForm(x).expr.kind !== "column") return test;
  const near = x.type.kind === "real" ? nearReals : nearInstants;
  return narrowed("=", near(style, x, extreme("MIN"), extreme("MAX")), test);
}

/** Whether `stored` lies within the millisecond `value`. */
export const within = ({ endOf, isLast }: ReadingStyle, stored: Sql, value: Sql): Sql =>
  infix(
    "AND",
    LEVEL.and,
    infix(">=", LEVEL.compare, stored, value),
    infix(isLast ? "<=" : "<", LEVEL.compare, stored, endOf(value)),
  );

function compareInstant(style: ReadingStyle, operator: string, read: Operand, value: Operand): Sql {
  const x = unread(read);
  const exact = infix(operator, LEVEL.compare, read, value);
  const bounds = nearInstants(style, x, value, value);
  if (style.toStored && isCounted(x)) return narrowed(operator, bounds, exact);
  const stored = style.toStored ? storedForm(x) : x;
  const against = (sign: string, instant: Sql): Sql =>
    infix(sign, LEVEL.compare, stored, inColumnOf(style, x, instant));
  if (operator === "<" || operator === ">=") return against(operator, value);
  if (operator === "<=") return bounds[1];
  if (operator === ">") return against(style.isLast ? ">" : ">=", style.endOf(value));
  if (operator === "<>" || storedForm(x).expr.kind !== "column") return exact;
  // A join needs the equality too, to hash by.
  return infix("AND", LEVEL.and, ...bounds, ...(isConstant(value) ? [] : [exact]));
}

/** `plain`, but for a comparison that has `asRead` on one side. */
export function withAsRead(style: ReadingStyle, plain: Comparison): Comparison {
  const compare: Comparison = (operator, a, b) => {
    if (isCallOf(b, "asRead")) return compare(FLIPPED[operator] ?? operator, b, a);
    if (!isCallOf(a, "asRead")) return plain(operator, a, b);
    if (isUnsteady(b.expr)) return infix(operator, LEVEL.compare, a, b);
    if (a.type.kind === "timestamp") return compareInstant(style, operator, a, b);
    const x = unread(a);
    if (style.widensReals || !mayBeSingle(x)) return plain(operator, x, b);
    const exact = plain(operator, a, b);
    return x.expr.kind === "column" ? narrowed(operator, nearReals(style, x, b, b, constantOf(b)), exact) : exact;
  };
  return compare;
}
