// In ANSI mode Spark fails on an overflow. Where two decimals meet, the session's settings keep every digit after the point.
import { failure } from "../../../runtime/contract/spark-writes.js";
import { MAX_DIGITS, OPEN_SCALE } from "../../../runtime/contract/spark.js";
import type { ScalarName } from "../../plan/expr.js";
import { asDecimalType, isWhole } from "../../plan/types.js";
import { type Operand, type Spelling, Unsupported } from "../../sql/dialect.js";
import { fn, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { constantOf, isCallOf, isConstant, negated, numeral, unlessZero } from "../standard.js";
import { cast, decimalType } from "./types.js";

/** A column may have fewer bits in the database than the 64 of arithmetic, and so may the result of a function. */
const isWide = (x: Operand): boolean =>
  !isWhole(x.type) || x.expr.kind === "parameter" || isCallOf(x, "add", "subtract", "multiply", "negate", "abs");

export function widened(x: Operand): Sql {
  if (isWide(x)) return x;
  const known = constantOf(x) ?? undefined;
  return known === undefined ? cast(x, "BIGINT") : numeral(`${known}L`);
}

/** One wide operand is enough, as Spark converts the other. Only the end of a window's frame needs two of one type. */
function operands(a: Operand, b: Operand): Sql[] {
  if (isConstant(a) || isConstant(b)) return [a, b].map((x) => (isConstant(x) ? widened(x) : x));
  return isWide(b) ? [a, b] : [widened(a), b];
}

const arithmetic =
  (operator: string, level: number): Spelling =>
  (a, b) =>
    infix(operator, level, ...operands(a, b));

const scaleOf = ({ type }: Operand): number | undefined => asDecimalType(type).scale;

const multiply: Spelling = (a, b) => {
  if ((scaleOf(a) ?? 0) + (scaleOf(b) ?? 0) > MAX_DIGITS) {
    throw new Unsupported(`a product with more than ${MAX_DIGITS} digits after the point`);
  }
  return arithmetic("*", LEVEL.multiply)(a, b);
};

const remainder: Spelling = (a, b) => infix("%", LEVEL.multiply, a, unlessZero(b));

/** DIV keeps only 64 bits of a decimal's quotient. Without its remainder, a decimal divides exactly. */
const quotient: Spelling = (a, b) =>
  a.type.kind === "decimal"
    ? cast(sql`(${a} - ${remainder(a, b)}) / ${unlessZero(b)}`, decimalType(0))
    : infix("DIV", LEVEL.multiply, a, unlessZero(b));

/** Of a real, FLOOR and CEIL give a BIGINT, and the nearest one if it is too large. Such a real is whole already. */
const toWhole =
  (name: string): Spelling =>
  (x) =>
    x.type.kind === "real" ? sql`IF(ABS(${x}) < 1e18, ${fn(name, x)}, ${x})` : fn(name, x);

/** Fails on a decimal that has more digits than `OPEN_SCALE`, where Spark needs a type for it. */
export function unlessFiner(x: Operand): Sql {
  const problem = `here Spark keeps ${OPEN_SCALE} digits after the point of a decimal, and this one has more.`;
  return sql`IF(${x} <> ROUND(${x}, ${String(OPEN_SCALE)}), ${failure("OVERFLOW", problem)}, ${x})`;
}

/** ROUND takes only a constant number of digits. */
function roundDecimal(x: Operand, digits: Operand): Sql {
  const known = constantOf(digits);
  if (typeof known === "number" && Math.abs(known) < MAX_DIGITS) return fn("ROUND", x, digits);
  const scale = scaleOf(x) ?? OPEN_SCALE;
  const largest = String(MAX_DIGITS - scale - 1);
  const power = sql`LEAST(-${digits}, ${largest})`;
  const step = cast(sql`'1e' || ${power}`, decimalType(scale));
  const rest = sql`${x} % ${step}`;
  const carry = sql`CASE WHEN ABS(${rest}) < ${step} - ABS(${rest}) THEN 0BD WHEN ${x} < 0 THEN -${step} ELSE ${step} END`;
  const unchanged =
    scaleOf(x) === undefined
      ? sql`${digits} > ${String(scale)} THEN ${unlessFiner(x)}`
      : sql`${digits} >= ${String(scale)} THEN ${x}`;
  return sql`CASE WHEN ${unchanged} WHEN ${digits} IS NOT NULL THEN ${x} - ${rest} + ${carry} END`;
}

function toInteger(x: Operand): Sql {
  if (isWhole(x.type)) return x;
  // Spark takes 2^63 for the largest BIGINT, which is one less.
  return cast(x.type.kind === "real" ? sql`IF(${x} = 9223372036854775808D, 1e19, ${x})` : x, "BIGINT");
}

export const numbers = {
  add: arithmetic("+", LEVEL.add),
  subtract: arithmetic("-", LEVEL.add),
  multiply,
  negate: (x) => negated(widened(x)),
  divide: (a, b) => infix("/", LEVEL.multiply, a, unlessZero(b)),
  quotient,
  remainder,
  abs: (x) => fn("ABS", widened(x)),
  sign: (x) => cast(fn("SIGN", x), "BIGINT"),
  floor: toWhole("FLOOR"),
  ceil: toWhole("CEIL"),
  round: (x) => fn("ROUND", x),
  roundDecimal,
  // LOG2 divides two logarithms, which gives 29.000000000000004 for 2^29.
  log2: (x) => sql`IF(POWER(2, RINT(LOG2(${x}))) = ${x}, RINT(LOG2(${x})), LOG2(${x}))`,
  toInteger,
  toReal: (x) => cast(x, "DOUBLE"),
  toDecimal: (x) => cast(x, decimalType(0, 19)),
} satisfies Partial<Record<ScalarName, Spelling>>;
