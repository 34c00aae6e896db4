// SQLite keeps decimals and timestamps as text, which does not compare as the values do.
import type { Expr } from "../../plan/expr.js";
import { isFixed } from "../../plan/optimize/conditions.js";
import { isWhole } from "../../plan/types.js";
import type { Operand } from "../../sql/dialect.js";
import { bareOf, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { between, FLIPPED, isCounted, narrowed, storageOf, unread } from "../as-read.js";
import { isCallOf, isConstant, storedForm } from "../standard.js";
import { comparableShift, withinYears } from "./dates.js";
import { cut } from "./instants.js";
import { quickComparison } from "./quick-decimals.js";
import { callRegistered } from "./registered.js";

/** Decimals of up to 15 digits map to reals one to one and in order, which is much faster than an exact key. */
const fitsReal = ({ type }: Operand): boolean => type.kind === "decimal" && (type.precision ?? Infinity) <= 15;

export const decimalKey = (value: Sql): Sql => callRegistered("sqliteDecimalKey", value);

/** The operands in a form in which they compare as their values do. */
export function comparable(...operands: Operand[]): Sql[] {
  if (operands[0]!.type.kind === "timestamp") return operands.map((value) => sql`JULIANDAY(${cut(value)})`);
  if (operands[0]!.type.kind !== "decimal") return operands.map(bareOf);
  return operands.map(operands.every(fitsReal) ? (value) => sql`CAST(${value} AS REAL)` : decimalKey);
}

/** SQLite's parser turns `x AND 0` and `'a' IS NULL` into a bare number. */
function mayFold(expr: Expr): boolean {
  if (expr.kind === "choice") return expr.args.some(mayFold);
  if (expr.kind !== "call") return false;
  // A cast to a whole number prints as nothing, and a sign before a position is read with it.
  if (!["and", "isNull", "isNotNull"].includes(expr.fn)) {
    return isWhole(expr.type) && expr.args.length === 1 && mayFold(expr.args[0]!);
  }
  return expr.args.some((arg) => arg.kind === "literal" || arg.kind === "choice" || mayFold(arg));
}

/** A key that GROUP BY and ORDER BY cannot take for the position of a column. */
export const asKey = (value: Operand, key: Sql): Sql => (mayFold(value.expr) ? sql`CAST(${key} AS INTEGER)` : key);

/** Bounds that an index on the column of `x` can narrow by, for a comparison with `value`. */
export function boundsOf(x: Operand, given: Operand): [Sql, Sql] {
  const stored = storedForm(x);
  const value = isCallOf(given, "addTime") ? withinYears(given) : given;
  if (isCounted(x)) {
    const count = sql`UNIXEPOCH(${value}, 'subsec')${storageOf(x) === "unixMillis" ? " * 1000" : ""}`;
    return between(stored, sql`FLOOR(${count}) - 1`, sql`FLOOR(${count}) + 2`);
  }
  // Stored timestamps come in several spellings and offsets. All start with a date.
  return between(stored, sql`DATE(${value}, '-1 day')`, sql`COALESCE(DATE(${value}, '+2 days'), '~')`);
}

export function compare(operator: string, left: Operand, right: Operand): Sql {
  if (isCallOf(right, "asRead")) return compare(FLIPPED[operator] ?? operator, right, left);
  const [a, b] = [unread(left), right];
  const keys = comparable(a, b);
  // Two that both leave the calendar would be taken for equal, so there it stays an error.
  if (isCallOf(a, "addTime") !== isCallOf(b, "addTime")) {
    const side = isCallOf(a, "addTime") ? 0 : 1;
    keys[side] = comparableShift([a, b][side]!);
  }
  const exact = infix(operator, LEVEL.compare, ...keys);
  if (a.type.kind === "decimal" && ![a, b].every(fitsReal)) {
    return isConstant(a)
      ? quickComparison(FLIPPED[operator] ?? operator, b, a, exact)
      : quickComparison(operator, a, b, exact);
  }
  if (a.type.kind !== "timestamp" || a === left || storedForm(a).expr.kind !== "column") return exact;
  if (isFixed(b.expr)) return narrowed(operator, boundsOf(a, b), exact);
  // Bound rows are in ISO form, and SQLite can index them for a join only as they are.
  if (b.expr.kind !== "column" || operator !== "=") return exact;
  return narrowed(operator, boundsOf(a, b), infix("=", LEVEL.compare, left, b));
}
