import type { ScalarName } from "../../plan/expr.js";
import { BIGINT_BITS, bitsOf } from "../../plan/magnitude.js";
import { isWhole } from "../../plan/types.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { atom, bareOf, fn, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { constantOf, isCallOf, negated, singleQuoted } from "../standard.js";
import { quickReal } from "./quick-decimals.js";
import { INTEGER_OVERFLOW } from "./raise.js";
import { callRegistered } from "./registered.js";

const isDecimal = ({ type }: Operand): boolean => type.kind === "decimal";

export const uncheckedOf = (value: Sql): Sql => value.unchecked ?? value;

/** SQLite turns an integer that overflows into a real, and it stays one, so one check at the end finds it. */
export const checked = (unchecked: Sql): Sql => ({
  ...sql`IIF(TYPEOF(${unchecked}) = 'real', ${INTEGER_OVERFLOW}, ${unchecked})`,
  unchecked,
});

function arithmetic(name: "add" | "subtract" | "multiply", operator: string, level: number): Spelling {
  const helper = (
    { add: "sqliteDecimalAdd", subtract: "sqliteDecimalSubtract", multiply: "sqliteDecimalMultiply" } as const
  )[name];
  return (a, b) => {
    if (isDecimal(a)) return callRegistered(helper, a, b);
    if (!isWhole(a.type)) return infix(operator, level, a, b);
    const result = infix(operator, level, uncheckedOf(a), uncheckedOf(b));
    const bits = bitsOf({ kind: "call", fn: name, args: [a.expr, b.expr], type: a.type, nullable: true });
    return bits < BIGINT_BITS && !a.unchecked && !b.unchecked ? result : checked(result);
  };
}

const rounding =
  (name: string, mode: string): Spelling =>
  (x) =>
    isDecimal(x) ? callRegistered("sqliteDecimalRound", x, atom("0"), singleQuoted(mode)) : fn(name, x);

const toReal = (x: Sql): Sql => sql`CAST(${x} AS REAL)`;

export const numbers = {
  add: arithmetic("add", "+", LEVEL.add),
  subtract: arithmetic("subtract", "-", LEVEL.add),
  multiply: arithmetic("multiply", "*", LEVEL.multiply),
  negate(x) {
    if (isDecimal(x)) return callRegistered("sqliteDecimalSubtract", atom("0"), x);
    return isWhole(x.type) && bitsOf(x.expr) >= BIGINT_BITS ? checked(negated(uncheckedOf(x))) : negated(x);
  },
  divide(a, b) {
    // A column declared real may hold integers, if its type in the database is NUMERIC.
    const certain = [a, b].some((each) => typeof constantOf(each) === "number");
    const dividend = certain ? bareOf(a) : isCallOf(a, "toReal") ? a : toReal(a);
    return infix("/", LEVEL.multiply, dividend, bareOf(b));
  },
  quotient: (a, b) => (isDecimal(a) ? callRegistered("sqliteDecimalQuotient", a, b) : infix("/", LEVEL.multiply, a, b)),
  remainder(a, b) {
    if (isDecimal(a)) return callRegistered("sqliteDecimalRemainder", a, b);
    return isWhole(a.type) ? infix("%", LEVEL.multiply, a, b) : fn("MOD", a, b);
  },
  abs: (x) => (isDecimal(x) ? sql`LTRIM(${x}, '-')` : fn("ABS", x)),
  sign: (x) => fn("SIGN", isDecimal(x) ? toReal(x) : x),
  floor: rounding("FLOOR", "floor"),
  ceil: rounding("CEIL", "ceil"),
  round: rounding("ROUND", "half"),
  roundDecimal: (x, digits) => callRegistered("sqliteDecimalRound", x, digits, singleQuoted("half")),
  toInteger(x) {
    if (isDecimal(x)) return callRegistered("sqliteParseInteger", x);
    if (x.type.kind !== "real") return x;
    // A cast would give the nearest 64-bit integer.
    return sql`IIF(ABS(${x}) >= 9223372036854775808.0, ${INTEGER_OVERFLOW}, CAST(${x} AS INTEGER))`;
  },
  toReal: (x) => (isDecimal(x) ? quickReal(x, toReal(x)) : { ...toReal(x), bare: x }),
  toDecimal: (x) => sql`CAST(${x} AS TEXT)`,
} satisfies Partial<Record<ScalarName, Spelling>>;
