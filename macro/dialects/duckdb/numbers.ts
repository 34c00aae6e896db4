import type { ScalarName } from "../../plan/expr.js";
import { isWhole } from "../../plan/types.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { bareOf, fn, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { isCallOf, isConstant, negated, unlessZero } from "../standard.js";
import { decimalQuotient, decimalRemainder, roomFor, roundDecimal } from "./decimals.js";
import { cast, decimalName, typeName } from "./types.js";

/** A column may have fewer bits in the database than the 64 of arithmetic, and so may a whole literal. */
function isWide(x: Operand): boolean {
  if (x.type.kind === "decimal" || x.expr.kind === "parameter") return true;
  if (isCallOf(x, "add", "subtract", "multiply", "negate", "divide", "toReal")) return true;
  return x.type.kind === "real" && (isConstant(x) || x.expr.kind === "aggregate");
}

const widened = (x: Operand): Sql => (isWide(x) ? x : cast(x, typeName(x.type)));

/** One wide operand is enough: DuckDB converts the other. */
function operands(a: Operand, b: Operand): [Sql, Sql] {
  if (isWide(b)) return isCallOf(b, "toReal") && isWide(a) ? [a, bareOf(b)] : [a, b];
  return isConstant(a) && !isWide(a) ? [a, widened(b)] : [widened(a), b];
}

const arithmetic =
  (operator: string, level: number): Spelling =>
  (a, b) =>
    infix(operator, level, ...(a.type.kind === "decimal" ? [roomFor(a, b, operator), b] : operands(a, b)));

const dividing =
  (operator: string, ofDecimals?: Spelling): Spelling =>
  (a, b) => {
    if (ofDecimals && a.type.kind === "decimal") return ofDecimals(a, b);
    const [dividend, divisor] = operands(a, b);
    return infix(operator, LEVEL.multiply, dividend, unlessZero(b, divisor));
  };

export const numbers = {
  add: arithmetic("+", LEVEL.add),
  subtract: arithmetic("-", LEVEL.add),
  multiply: arithmetic("*", LEVEL.multiply),
  negate: (x) => negated(widened(x)),
  divide: dividing("/"),
  quotient: dividing("//", decimalQuotient),
  remainder: dividing("%", decimalRemainder),
  abs: (x) => fn("ABS", widened(x)),
  sign: (x) => fn("SIGN", x),
  round: (x) => fn("ROUND", x),
  roundDecimal,
  // A cast alone would round.
  toInteger: (x) => (isWhole(x.type) ? x : cast(x.type.kind === "boolean" ? x : sql`TRUNC(${x})`, "BIGINT")),
  toReal: (x) => ({ ...cast(x, "DOUBLE"), bare: isWhole(x.type) ? x : undefined }),
  toDecimal: (x) => cast(x, decimalName(0, 19)),
} satisfies Partial<Record<ScalarName, Spelling>>;
