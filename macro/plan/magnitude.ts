import type { Expr } from "./expr.js";
import { isWhole } from "./types.js";

/** An `integer()` holds what a JavaScript number does. */
export const INTEGER_BITS = 53;
export const BIGINT_BITS = 63;

const known = new WeakMap<Expr, number>();

/** A power of 2 that a whole number's size cannot pass. Arithmetic that stays below 63 needs no overflow check. */
export function bitsOf(expr: Expr): number {
  if (!known.has(expr)) known.set(expr, estimate(expr));
  return known.get(expr)!;
}

function estimate(expr: Expr): number {
  if (expr.kind === "column") return expr.bits ?? BIGINT_BITS;
  if (expr.kind === "literal") return Math.log2(Math.abs(Number(expr.value)) + 1);
  if (expr.kind === "parameter") return expr.type.kind === "bigint" ? BIGINT_BITS : INTEGER_BITS;
  if (expr.kind === "raw" || expr.kind === "subquery") return BIGINT_BITS;
  const sizes = expr.args.filter((arg) => isWhole(arg.type)).map(bitsOf);
  const largest = sizes.reduce((a, b) => Math.max(a, b), 0);
  if (expr.kind === "choice") return largest;
  switch (expr.fn) {
    case "add":
    case "subtract":
      return Math.log2(2 ** sizes[0]! + 2 ** sizes[1]!);
    case "multiply":
      return sizes[0]! + sizes[1]!;
    case "toInteger":
      return expr.args[0]!.type.kind === "boolean" ? 1 : (sizes[0] ?? BIGINT_BITS);
    case "sum":
    case "parseInteger":
    case "itemAt":
      return BIGINT_BITS;
    case "datePart":
    case "daysBetween":
      return 22;
    case "toStored":
      return 48;
    case "parseDigits":
    case "length":
    case "position":
    case "listLength":
    case "jsonLength":
      return 31;
    case "countRows":
    case "count":
    case "countDistinct":
    case "distinctInList":
    case "rowNumber":
    case "rank":
    case "denseRank":
    case "ntile":
      return 44;
    default:
      return sizes.length ? Math.min(largest, BIGINT_BITS) : BIGINT_BITS;
  }
}
