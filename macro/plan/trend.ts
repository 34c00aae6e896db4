// How an expression moves as one column grows, while all others stand still.
import { knownNumber } from "./build.js";
import { type Call, type Column, columnsIn, type Expr } from "./expr.js";

/** 1 if it never falls, -1 if it never rises, 0 if it does not move, and NaN if that is not known. */
export type Trend = number;

function ofSum(a: Trend, b: Trend): Trend {
  if (a === 0 || b === 0) return a + b;
  return a === b ? a : NaN;
}

/** A month after 23:00 on January 30 is later than a month after 01:00 on January 31. */
function mayOvertake({ args: [time, , unit] }: Call): boolean {
  return time!.type.kind === "timestamp" && unit!.kind === "literal" && unit!.value === "months";
}

/**
 * A condition rises when it goes from false to true.
 *
 * @example
 * trendOf(test("less", apply("subtract", a, b), integer(5)), b); // 1: once it holds, it holds for every larger b
 */
export function trendOf(expr: Expr, column: Column): Trend {
  if (!columnsIn([expr]).some(({ id }) => id === column.id)) return 0;
  if (expr.kind === "column") return 1;
  if (expr.kind !== "call") return NaN;
  const [first = NaN, second = 0] = expr.args.map((arg) => trendOf(arg, column));
  switch (expr.fn) {
    case "asRead":
    case "toReal":
    case "toDecimal":
    case "toInteger":
    case "toDate":
    case "toTimestamp":
    case "toStored":
    case "floorTime":
    case "floor":
    case "ceil":
    case "round":
      return first;
    case "negate":
      return -first;
    case "add":
      return ofSum(first, second);
    case "addTime":
      return mayOvertake(expr) ? NaN : ofSum(first, second);
    case "subtract":
    case "daysBetween":
    case "greater":
    case "greaterOrEqual":
      return ofSum(first, -second);
    case "less":
    case "lessOrEqual":
      return ofSum(-first, second);
    case "multiply":
    case "divide":
    case "quotient":
      return first * Math.sign(knownNumber(expr.args[1]!) ?? NaN);
    default:
      return NaN;
  }
}
