// DuckDB multiplies decimals of up to 18 digits in 64 bits, and wider ones in 128, which takes ten times as long. A sum
// takes its terms in 64 bits, and only those that overflow there in 128. The engine works out the TRY once for each row.
//
//     SUM(price::DECIMAL(38, 2) * rate)
//     SUM(COALESCE(TRY(price * rate), 0)) + SUM(CASE WHEN TRY(price * rate) IS NULL THEN price::DECIMAL(38, 2) * rate ELSE 0 END)
import { asDecimalType } from "../../plan/types.js";
import type { Operand } from "../../sql/dialect.js";
import { fn, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { isCallOf } from "../standard.js";
import { NARROW_DIGITS } from "./decimals.js";
import { cast, decimalName } from "./types.js";

/** Each overflow costs an exception, so enough digits must be left before the point for those to be rare. */
const MAX_SCALE = 6;
const MAX_DEPTH = 4;

const OPERATORS = { add: ["+", LEVEL.add], subtract: ["-", LEVEL.add], multiply: ["*", LEVEL.multiply] } as const;

const isNarrow = ({ type }: Operand): boolean => (asDecimalType(type).precision ?? Infinity) <= NARROW_DIGITS;

/** The arithmetic with no cast to 128 bits, if it is on narrow columns and literals. It is exact, or fails. */
function inNarrow(x: Operand, depth: number): Sql | undefined {
  const { expr, args } = x;
  if (expr.kind === "column" || expr.kind === "literal") return isNarrow(x) ? x : undefined;
  if (expr.kind !== "call" || depth === MAX_DEPTH) return undefined;
  if (expr.fn === "toDecimal") {
    return args[0]!.expr.kind === "column" ? cast(args[0]!, decimalName(0, NARROW_DIGITS)) : undefined;
  }
  if (expr.fn !== "add" && expr.fn !== "subtract" && expr.fn !== "multiply") return undefined;
  const [a, b] = args.map((arg) => inNarrow(arg, depth + 1));
  const [operator, level] = OPERATORS[expr.fn];
  return a && b && infix(operator, level, a, b);
}

export function sumOfNarrow(x: Operand): Sql | undefined {
  if (x.type.kind !== "decimal" || isNarrow(x) || (x.type.scale ?? Infinity) > MAX_SCALE) return undefined;
  const narrow = isCallOf(x, "add", "subtract", "multiply") ? inNarrow(x, 0) : undefined;
  if (!narrow) return undefined;
  const tried = fn("TRY", narrow);
  const wide = sql`SUM(CASE WHEN ${tried} IS NULL THEN ${x} ELSE 0 END)`;
  // Only columns are copied, so the planner need not count the copies.
  return { ...infix("+", LEVEL.add, sql`SUM(COALESCE(${tried}, 0))`, wide), length: x.length };
}

/** AVG of narrow decimals adds them exactly and gives a real, so they need no cast. The sum of wide ones could overflow. */
export function meanOfNarrow(x: Operand): Operand {
  const given = isCallOf(x, "toReal") ? x.args[0]! : x;
  return given.type.kind === "decimal" && isNarrow(given) ? given : x;
}
