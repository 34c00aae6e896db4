// ClickHouse wraps around on overflow. So a result that may pass 64 bits is worked out in 128, and then checked.
import type { ScalarName } from "../../plan/expr.js";
import { BIGINT_BITS, bitsOf } from "../../plan/magnitude.js";
import { isWhole } from "../../plan/types.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { at, atom, bareOf, fn, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { constantOf, unlessZero } from "../standard.js";
import { asInt64, isInt64, overflowIf, wideDecimal } from "./types.js";

const MAX_DIGITS = 76;

export const checked = (wide: Sql): Sql => sql`accurateCast(${wide}, 'Nullable(Int64)')`;
const wide = (x: Sql): Sql => fn("toInt128", x);
const mayOverflow = (x: Operand): boolean => bitsOf(x.expr) >= BIGINT_BITS;
const isPositive = (x: Operand): boolean => Number(constantOf(x)) > 0;

/** Turns -0 into 0. They are equal, but would be two groups and would not match in a join. */
const unsigned = (x: Sql): Sql => infix("+", LEVEL.add, x, atom("0"));

/** Real operands with no more conversion than it takes to make the result a Float64. */
const reals = (a: Operand, b: Operand): Sql[] =>
  a.expr.kind === "literal" ? [a, bareOf(b)] : b.expr.kind === "literal" ? [bareOf(a), b] : [a, b];

function decimalProduct(a: Operand, b: Operand): Sql {
  const product = infix("*", LEVEL.multiply, wideDecimal(a), b);
  const digits = [a, b].map(({ type }) => (type.kind === "decimal" ? type.precision : undefined) ?? MAX_DIGITS);
  if (digits[0]! + digits[1]! <= MAX_DIGITS) return product;
  // A product that has wrapped around is far from its estimate.
  const isFar = sql`abs(toFloat64(${product}) - toFloat64(${a}) * toFloat64(${b})) > abs(toFloat64(${product})) / 1e6`;
  return infix("+", LEVEL.add, product, overflowIf(isFar, `a decimal has more than ${MAX_DIGITS} digits.`));
}

function arithmetic(name: "add" | "subtract" | "multiply", operator: string, level: number): Spelling {
  return (a, b) => {
    if (a.type.kind === "decimal") {
      return name === "multiply" ? decimalProduct(a, b) : infix(operator, level, wideDecimal(a), b);
    }
    if (a.type.kind === "real") {
      const result = infix(operator, level, ...reals(a, b));
      return name === "multiply" && !isPositive(a) && !isPositive(b) ? unsigned(result) : result;
    }
    const bits = bitsOf({
      kind: "call",
      fn: name,
      args: [a.expr, b.expr],
      type: a.type,
      nullable: true,
    });
    if (bits >= BIGINT_BITS) return checked(infix(operator, level, wide(a), b));
    return infix(operator, level, isInt64(b) ? a : asInt64(a), b);
  };
}

/** `%` and `intDiv` take decimals for their digits, whatever their scales. A zero of the other's scale evens them. */
function atOneScale(a: Operand, b: Operand): [Sql, Sql] {
  const like = (x: Operand, other: Operand): Sql => sql`${wideDecimal(x)} + ${other} * 0`;
  return [like(a, b), unlessZero(b, like(b, a))];
}

/**
 * ClickHouse's own remainder of reals rounds. Each real is a 53-bit whole number times a power of 2, so this takes
 * the remainder of those, and shifts in the difference of the powers 64 bits at a time.
 */
function realRemainder(a: Sql, b: Sql): Sql {
  const bits = (x: string): string => `toInt64(reinterpretAsUInt64(abs(${x})))`;
  const power = (x: string): string => `greatest(bitShiftRight(${bits(x)}, 52), 1)`;
  const digits = (x: string): string => `toUInt128(${bits(x)} - bitShiftLeft(${power(x)} - 1, 52))`;
  const shift = `greatest(${power("tc_a")} - ${power("tc_b")}, 0)`;
  const steps = `arrayMap(tc_at -> (toUInt8(least(${shift} - tc_at, 64)), greatest(${digits("tc_b")}, 1)), range(0, ${shift} + 1, 64))`;
  const rest = `arrayFold((tc_rest, tc_step) -> bitShiftLeft(tc_rest, tc_step.1) % tc_step.2, ${steps}, ${digits("tc_a")})`;
  const exact = `if(abs(tc_a) < abs(tc_b), tc_a, sign(tc_a) * toFloat64(${rest}) * exp2(${power("tc_b")} - 1075))`;
  const value = sql`arrayMap((tc_a, tc_b) -> ${exact}, [toFloat64(ifNull(${a}, 0))], [toFloat64(ifNull(${b}, 0))])[1]`;
  return sql`if(${b} <> 0, ${value} + abs(${a}) * 0, NULL)`;
}

function dividing(a: Operand, b: Operand, spell: (a: Sql, b: Sql) => Sql): Sql {
  if (!isWhole(a.type)) return spell(...atOneScale(a, b));
  if (mayOverflow(a) || mayOverflow(b)) return checked(spell(wide(a), unlessZero(b, wide(b))));
  return fn("toInt64", spell(asInt64(a), unlessZero(b, asInt64(b))));
}

/** A null can hide a value, such as the infinity of a division by zero, that a cast would still fail on. */
export function truncated(x: Sql, nullable: boolean): Sql {
  const cast = (value: Sql): Sql => sql`accurateCast(trunc(${value}), 'Int64')`;
  return nullable ? sql`if(${x} IS NULL, NULL, ${cast(sql`ifNull(${x}, 0)`)})` : cast(x);
}

const rounding =
  (name: string, ofReal: (x: Operand) => Sql = (x) => fn(name, x)): Spelling =>
  (x) =>
    x.type.kind === "decimal" ? fn(name, wideDecimal(x)) : ofReal(x);

export const numbers = {
  add: arithmetic("add", "+", LEVEL.add),
  subtract: arithmetic("subtract", "-", LEVEL.add),
  multiply: arithmetic("multiply", "*", LEVEL.multiply),
  negate(x) {
    if (!isWhole(x.type)) return infix("-", LEVEL.add, atom("0"), x);
    return mayOverflow(x) ? checked(sql`-${wide(x)}`) : at(LEVEL.sign, sql`-${asInt64(x)}`);
  },
  divide(a, b) {
    const [dividend, divisor] = reals(a, b);
    const quotient = infix("/", LEVEL.multiply, dividend!, unlessZero(b, divisor));
    return isPositive(a) || isPositive(b) ? quotient : unsigned(quotient);
  },
  quotient(a, b) {
    const quotient = dividing(a, b, (x, y) => fn("intDiv", x, y));
    return isWhole(a.type) ? quotient : sql`toDecimal256(${quotient}, 0)`;
  },
  remainder: (a, b) =>
    a.type.kind === "real" ? realRemainder(a, b) : dividing(a, b, (x, y) => infix("%", LEVEL.multiply, x, y)),
  abs(x) {
    if (!isWhole(x.type)) return fn("abs", x);
    return mayOverflow(x) ? checked(fn("abs", x)) : sql`toInt64(abs(${x}))`;
  },
  sign: (x) => fn("sign", x),
  floor: rounding("floor"),
  ceil: rounding("ceil", (x) => unsigned(fn("ceil", x))),
  // `round` takes the half of a real to the even neighbour.
  round: rounding("round", (x) => sql`trunc(${x}) + trunc(2 * (${x} - trunc(${x}))) + 0`),
  roundDecimal: (x, digits) =>
    fn(
      "round",
      wideDecimal(x),
      digits.expr.kind === "literal" ? digits : sql`greatest(least(${digits}, 100), -100) + 0 * ${digits}`,
    ),
  toInteger(x) {
    if (isWhole(x.type)) return x;
    if (x.type.kind === "boolean") return fn("toInt64", x);
    return x.type.kind === "decimal" ? checked(fn("toInt256", x)) : truncated(x, x.expr.nullable);
  },
  // Straight from a decimal, the result is not always the nearest real.
  toReal: (x) =>
    x.type.kind === "decimal"
      ? sql`toFloat64(toString(${x}))`
      : // A bigint may be an Int128, which takes no real as the other operand.
        { ...fn("toFloat64", x), bare: x.type.kind === "integer" ? x : undefined },
  toDecimal: (x) => sql`toDecimal256(${x}, 0)`,
} satisfies Partial<Record<ScalarName, Spelling>>;
