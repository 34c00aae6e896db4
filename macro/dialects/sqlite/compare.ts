// SQLite keeps decimals and timestamps as text, which does not compare as the values do.
import type { Expr } from "../../plan/expr.js";
import { isWhole } from "../../plan/types.js";
import type { Operand } from "../../sql/dialect.js";
import { at, bareOf, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { constantOf, isCallOf, isConstant } from "../standard.js";
import { comparableShift } from "./dates.js";
import { callRegistered } from "./registered.js";

/** Decimals of up to 15 digits map to reals one to one and in order, which is much faster than an exact key. */
const fitsReal = ({ type }: Operand): boolean => type.kind === "decimal" && (type.precision ?? Infinity) <= 15;

export const decimalKey = (value: Sql): Sql => callRegistered("sqliteDecimalKey", value);

/** The operands in a form in which they compare as their values do. */
export function comparable(...operands: Operand[]): Sql[] {
  if (operands[0]!.type.kind === "timestamp") return operands.map((value) => sql`JULIANDAY(${value})`);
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

const FLIPPED: Readonly<Record<string, string>> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

export function compare(operator: string, a: Operand, b: Operand): Sql {
  const keys = comparable(a, b);
  // Two that both leave the calendar would be taken for equal, so there it stays an error.
  if (isCallOf(a, "addTime") !== isCallOf(b, "addTime")) {
    const side = isCallOf(a, "addTime") ? 0 : 1;
    keys[side] = comparableShift([a, b][side]!);
  }
  const exact = infix(operator, LEVEL.compare, ...keys);
  if (a.type.kind !== "timestamp") return exact;
  if (isConstant(a) && !isConstant(b)) return compare(FLIPPED[operator] ?? operator, b, a);
  const stored = isCallOf(a, "fromStored") ? a.args[0]! : a;
  if (stored.expr.kind !== "column" || !isConstant(b) || operator === "<>") return exact;
  const storage = stored === a ? undefined : constantOf(a.args[1]!);
  if (storage === "unixSeconds") return infix(operator, LEVEL.compare, stored, sql`UNIXEPOCH(${b}, 'subsec')`);
  if (storage === "unixMillis") {
    return infix(operator, LEVEL.compare, stored, sql`ROUND(UNIXEPOCH(${b}, 'subsec') * 1000)`);
  }
  // Stored timestamps come in several spellings and offsets. All start with a date, which an index can narrow by.
  const from = operator === "<" || operator === "<=" ? [] : [sql`${stored} >= DATE(${b}, '-1 day')`];
  const until = operator === ">" || operator === ">=" ? [] : [sql`${stored} < COALESCE(DATE(${b}, '+2 days'), '~')`];
  return infix("AND", LEVEL.and, ...[...from, ...until].map((bound) => at(LEVEL.compare, bound)), exact);
}
