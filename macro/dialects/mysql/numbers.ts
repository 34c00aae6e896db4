import type { ScalarName } from "../../plan/expr.js";
import { isWhole } from "../../plan/types.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { fn, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { constantOf, isCallOf, isConstant, named, negated } from "../standard.js";
import { cast, MAX_DIGITS, requireScale, WIDEST_DECIMAL } from "./types.js";

const isPositive = (x: Operand): boolean => Number(constantOf(x)) > 0;

const isSigned = (x: Operand): boolean =>
  !isWhole(x.type) ||
  isConstant(x) ||
  isCallOf(x, "subtract", "negate", "daysBetween", "length", "position") ||
  (isCallOf(x, "add", "multiply") && (!x.args.some(isPositive) || x.args.every(isSigned)));

/**
 * A column may be UNSIGNED, and then a negative result is an error. A cast would wrap a large value around, whereas a
 * difference is both checked and, by the session's NO_UNSIGNED_SUBTRACTION, signed.
 */
export const signed = (x: Operand): Sql => (isSigned(x) ? x : sql`${x} - 0`);

/** A column declared real may be a DOUBLE(10, 2), and results would be rounded to its two digits. */
export const asDouble = (x: Operand): Sql =>
  x.type.kind === "real" && x.expr.kind === "column" && x.expr.stored ? cast(x, "DOUBLE") : x;

function operands(a: Operand, b: Operand): [Sql, Sql] {
  if (a.type.kind === "real") return [b.expr.kind === "column" ? asDouble(a) : a, b];
  return isPositive(a) || isPositive(b) ? [a, b] : [signed(a), signed(b)];
}

const scaleOf = ({ type }: Operand): number => (type.kind === "decimal" ? (type.scale ?? 0) : 0);

/** Of a real, these give a type with few digits, and of a decimal perhaps an integer. */
const rounding =
  (spell: (x: Operand) => Sql): Spelling =>
  (x) =>
    cast(spell(x), x.type.kind === "real" ? "DOUBLE" : `DECIMAL(${MAX_DIGITS})`);

export const numbers = {
  add: (a, b) => infix("+", LEVEL.add, ...operands(a, b)),
  subtract: (a, b) => infix("-", LEVEL.add, a, b),
  multiply(a, b) {
    requireScale(scaleOf(a) + scaleOf(b));
    return infix("*", LEVEL.multiply, ...operands(a, b));
  },
  negate: (x) => negated(x),
  divide: (a, b) => infix("/", LEVEL.multiply, ...operands(a, b)),
  quotient(a, b) {
    if (isWhole(a.type)) return infix("DIV", LEVEL.multiply, ...operands(a, b));
    // DIV stops at 64 bits, and `/` rounds, unless nothing remains.
    return sql`TRUNCATE((${a} - ${a} % ${b}) / ${b}, 0)`;
  },
  // A decimal's remainder can be -0, which is less than 0 until something is added to it.
  remainder: (a, b) => (a.type.kind === "decimal" ? sql`${a} % ${b} + 0` : infix("%", LEVEL.multiply, a, b)),
  abs: named("ABS"),
  sign: named("SIGN"),
  floor: rounding(named("FLOOR")),
  ceil: rounding(named("CEIL")),
  // ROUND takes the half of a real to the even neighbour.
  round: rounding((x) => (x.type.kind === "real" ? sql`TRUNCATE(2 * ${x}, 0) - TRUNCATE(${x}, 0)` : fn("ROUND", x))),
  roundDecimal: named("ROUND"),
  toInteger(x) {
    // A cast gives the nearest 64-bit integer where DIV fails, but DIV keeps only 17 digits of a real.
    if (x.type.kind === "real") {
      return sql`IF(ABS(${x}) < 9223372036854775808e0, CAST(TRUNCATE(${x}, 0) AS SIGNED), ${x} DIV 1)`;
    }
    return x.type.kind === "decimal" ? sql`${x} DIV 1` : x;
  },
  toReal: (x) => cast(x, "DOUBLE"),
  toDecimal: (x) => cast(x, x.type.kind === "real" ? WIDEST_DECIMAL : "DECIMAL(20)"),
} satisfies Partial<Record<ScalarName, Spelling>>;
