// Whole units between two times, in whole numbers alone, as a difference in days is a real and can fall just short.
import { apply, call, cases, integer, test, text } from "../../plan/build.js";
import type { DatePart, Expr } from "../../plan/expr.js";
import { INTEGER, TIMESTAMP } from "../../plan/types.js";
import { widen } from "../term.js";

const MONTHS: Readonly<Record<string, number>> = { year: 12, quarter: 3, month: 1 };
const DAY = 86_400_000;
export const MILLISECONDS: Readonly<Record<string, number>> = {
  week: 7 * DAY,
  day: DAY,
  hour: 3_600_000,
  minute: 60_000,
  second: 1000,
  millisecond: 1,
};

export const DIFF_UNITS = [...Object.keys(MONTHS), ...Object.keys(MILLISECONDS)];

export const partOf = (x: Expr, name: DatePart): Expr => call("datePart", [x, text(name)], INTEGER);

/** Since 1970, and as JavaScript reads it: without microseconds. */
export const millisOf = (x: Expr): Expr => call("toStored", [widen(x, TIMESTAMP), text("unixMillis")], INTEGER);

const inUnitsOf = (count: Expr, size: number): Expr => (size === 1 ? count : apply("quotient", count, integer(size)));

function monthsBetween(from: Expr, to: Expr): Expr {
  const monthNumber = (x: Expr): Expr =>
    apply("add", apply("multiply", partOf(x, "year"), integer(12)), partOf(x, "month"));
  const instant = (x: Expr): Expr => (x.type.kind === "date" ? x : millisOf(x));
  const apart = apply("subtract", monthNumber(to), monthNumber(from));
  /** Whether `start`, moved on into the month of `end`, has passed it. */
  const overshoots = (start: Expr, months: Expr, end: Expr): Expr =>
    test("greater", instant(apply("addTime", start, months, text("months"))), instant(end));
  const oneIf = (condition: Expr): Expr => cases([[condition, integer(1)]], integer(0));
  return cases(
    [[test("lessOrEqual", instant(from), instant(to)), apply("subtract", apart, oneIf(overshoots(from, apart, to)))]],
    apply("add", apart, oneIf(overshoots(to, apply("negate", apart), from))),
  );
}

/** `from` and `to` have one type. */
export function unitsBetween(from: Expr, to: Expr, unit: string): Expr {
  const months = MONTHS[unit];
  if (months) return inUnitsOf(monthsBetween(from, to), months);
  const size = MILLISECONDS[unit]!;
  if (from.type.kind === "date" && size >= DAY) return inUnitsOf(call("daysBetween", [to, from], INTEGER), size / DAY);
  return inUnitsOf(apply("subtract", millisOf(to), millisOf(from)), size);
}
