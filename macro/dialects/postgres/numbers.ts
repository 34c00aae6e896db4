import type { ScalarName } from "../../plan/expr.js";
import { isWhole } from "../../plan/types.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { bareOf, fn, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { isCallOf, negated, unlessZero } from "../standard.js";
import { asInt4, cast } from "./types.js";

const isLiteral = ({ expr }: Operand): boolean => expr.kind === "literal";

/** An `integer()` column may have 32 bits in the database, and arithmetic has 64. */
const isWide = (x: Operand): boolean =>
  !isWhole(x.type) || x.expr.kind === "parameter" || isCallOf(x, "add", "subtract", "multiply", "negate");

const widened = (x: Operand): Sql => (isWide(x) ? x : cast(x, "bigint"));

/** One operand of the right type is enough: Postgres converts the other. */
function operands(a: Operand, b: Operand): [Sql, Sql] {
  if (isLiteral(a) && !isLiteral(b)) return [bareOf(a), widened(b)];
  return [isWide(b) ? a : widened(a), bareOf(b)];
}

const arithmetic =
  (operator: string, level: number): Spelling =>
  (a, b) =>
    infix(operator, level, ...operands(a, b));

/** Postgres has no remainder of reals, and its cast to numeric rounds. Scaled by powers of 2, they are exact integers. */
function realRemainder(a: Sql, b: Sql): Sql {
  const exponent = (x: Sql): Sql => sql`GREATEST(FLOOR(LN(NULLIF(ABS(${x}), 0)) / LN(2)) - 54, -1074)`;
  const mantissa = (x: Sql): Sql => sql`(${x} / 2 ^ ${exponent(x)})::bigint`;
  const shift = sql`TRUNC(2::numeric ^ (${exponent(a)} - ${exponent(b)})::int)`;
  const exact = sql`MOD(${mantissa(a)} * ${shift}, NULLIF(${mantissa(b)}, 0))::float8 * 2 ^ ${exponent(b)}`;
  return sql`CASE WHEN ABS(${a}) < ABS(${b}) THEN ${a} ELSE ${exact} END`;
}

export const numbers = {
  add: arithmetic("+", LEVEL.add),
  subtract: arithmetic("-", LEVEL.add),
  multiply: arithmetic("*", LEVEL.multiply),
  negate: (x) => negated(widened(x)),
  divide(a, b) {
    const [dividend, divisor] = operands(a, b);
    return infix("/", LEVEL.multiply, dividend, unlessZero(b, divisor));
  },
  quotient: (a, b) =>
    isWhole(a.type) ? infix("/", LEVEL.multiply, widened(a), unlessZero(b)) : fn("DIV", a, unlessZero(b)),
  remainder: (a, b) => (a.type.kind === "real" ? realRemainder(a, b) : infix("%", LEVEL.multiply, a, unlessZero(b))),
  // Postgres reports a result too small for a real as an error.
  exp: (x) => sql`EXP(GREATEST(${x}, -745)) * (${x} > -745)::int`,
  log2: (x) => sql`LOG(2, ${x}::text::numeric)::float8`,
  abs: (x) => fn("ABS", widened(x)),
  sign: (x) => sql`SIGN(${x})::int`,
  // ROUND takes the half of a real to the even neighbour.
  round: (x) => (x.type.kind === "decimal" ? fn("ROUND", x) : sql`TRUNC(2 * ${x}) - TRUNC(${x})`),
  roundDecimal: (x, digits) => fn("ROUND", x, asInt4(digits)),
  toInteger: (x) => (isWhole(x.type) ? x : x.type.kind === "boolean" ? cast(x, "int") : sql`TRUNC(${x})::bigint`),
  toReal: (x) =>
    x.type.kind === "boolean"
      ? cast(x, "int::float8")
      : { ...cast(x, "float8"), bare: isWhole(x.type) ? x : undefined },
  toDecimal: (x) => cast(x, "numeric"),
} satisfies Partial<Record<ScalarName, Spelling>>;
