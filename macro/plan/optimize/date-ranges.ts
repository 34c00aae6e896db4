// A part of a date that is compared with a value becomes a range of the column, which an index serves.
//
//     WHERE YEAR(at) = 2015 AND MONTH(at) = 3
//     WHERE at >= '2015-03-01' AND at < '2015-04-01'
//
// The year, the date and the start of a period never fall as time goes on, so each of their values is one range. A
// value that no row can have, such as a 13th month, is tested by itself.
import { and, apply, call, integer, literal, text } from "../build.js";
import type { Expr, TimeUnit } from "../expr.js";
import type { Select } from "../select.js";
import { BOOLEAN, DATE } from "../types.js";
import {
  type Comparison,
  comparisonIn,
  isAlike,
  replaceTests,
  storedColumnIn,
  type Test,
  without,
} from "./conditions.js";

/** From the start of one day in UTC, up to the start of another. */
export interface Range {
  readonly from?: Expr;
  readonly until?: Expr;
}

/** An engine's dates. Unlike the primitives', one that leaves the calendar is no error, and lies beyond all others. */
export interface Calendar {
  /** The first day of the month that comes `later` months after this one. */
  readonly monthStart: (year: Expr, month: Expr, later: number) => Expr;
  readonly shift: (date: Expr, count: number, unit: TimeUnit) => Expr;
  /** Whether the date or timestamp lies in the range, which is just when `exact` holds. */
  readonly within: (time: Expr, range: Range, exact: Expr) => Expr;
}

const PERIODS: Readonly<Record<string, readonly [number, TimeUnit]>> = {
  year: [12, "months"],
  quarter: [3, "months"],
  month: [1, "months"],
  week: [7, "days"],
  day: [1, "days"],
};

interface PartTest extends Comparison {
  readonly time: Expr;
  /** The primitive and its unit, as "datePart year". */
  readonly part: string;
}

function partTestIn(expr: Expr): PartTest | undefined {
  const comparison = comparisonIn(expr);
  const subject = comparison && without("asRead", comparison.subject);
  if (subject?.kind !== "call" || comparison!.value.nullable) return undefined;
  const [time, unit] = subject.args;
  if (!time || !storedColumnIn(time)) return undefined;
  return { ...comparison!, time, part: unit?.kind === "literal" ? `${subject.fn} ${unit.value}` : subject.fn };
}

/** The range for a comparison with the period from `start` up to `end`. */
function rangeFor({ fn }: Comparison, start: Expr, end: Expr): Range {
  return {
    equal: { from: start, until: end },
    less: { until: start },
    lessOrEqual: { until: end },
    greater: { from: end },
    greaterOrEqual: { from: start },
  }[fn];
}

const isPlainNumber = ({ value }: Comparison, max: number): boolean =>
  value.kind === "parameter" || (value.kind === "literal" && Number(value.value) >= 1 && Number(value.value) <= max);

function monthStart(calendar: Calendar, year: Expr, month: Expr, later: number): Expr {
  if (year.kind !== "literal" || month.kind !== "literal") return calendar.monthStart(year, month, later);
  const start = new Date(0);
  start.setUTCFullYear(Number(year.value), Number(month.value) - 1 + later);
  return literal(start.toISOString().slice(0, 10), DATE);
}

/** `rewritten` if the value turns out to be whole, and else `original`. */
function ifWhole(value: Expr, rewritten: Expr, original: Expr): Expr {
  if (value.kind !== "parameter" || value.wholeness === undefined) return rewritten;
  return { kind: "choice", slot: value.wholeness, args: [original, rewritten], type: BOOLEAN, nullable: true };
}

function ofYear(calendar: Calendar, year: PartTest, exact: Expr, month?: PartTest): Expr {
  const first = month?.value ?? integer(1);
  const [start, end] = [0, month ? 1 : 12].map((later) => monthStart(calendar, year.value, first, later));
  let test = calendar.within(year.time, rangeFor(year, start!, end!), exact);
  if (first.kind === "parameter") {
    const isMonth = [call("greaterOrEqual", [first, integer(1)], BOOLEAN), call("less", [first, integer(13)], BOOLEAN)];
    test = ifWhole(first, and([...isMonth, test]), exact);
  }
  return ifWhole(year.value, test, exact);
}

function ofPeriod(calendar: Calendar, { time, value }: PartTest, unit: string, exact: Expr): Expr {
  const from = value.type.kind === "date" ? value : call("toDate", [value], DATE);
  const isStart = call("equal", [apply("floorTime", value, text(unit)), value], BOOLEAN);
  return and([isStart, calendar.within(time, { from, until: calendar.shift(from, ...PERIODS[unit]!) }, exact)]);
}

/** For each test of a year for equality, the test of the month that goes with it. */
function monthsOf(select: Select): Map<Test, Test> {
  const tests = select.where.filter((condition) => "expr" in condition);
  const months = new Map<Test, Test>();
  for (const test of tests) {
    const year = partTestIn(test.expr);
    if (year?.part !== "datePart year" || year.fn !== "equal" || !isPlainNumber(year, 9998)) continue;
    const partner = tests.find(({ expr, guard }) => {
      const month = partTestIn(expr);
      if (month?.part !== "datePart month" || month.fn !== "equal" || !isPlainNumber(month, 12)) return false;
      return isAlike(month.time, year.time) && JSON.stringify(guard) === JSON.stringify(test.guard);
    });
    if (partner) months.set(test, partner);
  }
  return months;
}

export function useDateRanges(select: Select, calendar: Calendar): void {
  const months = monthsOf(select);
  replaceTests(select, (test) => {
    if ([...months.values()].includes(test)) return [];
    const found = partTestIn(test.expr);
    if (!found) return undefined;
    const { part, time, value, fn } = found;
    if (part === "datePart year" && isPlainNumber(found, 9998)) {
      const month = months.get(test)?.expr;
      return [ofYear(calendar, found, and(month ? [test.expr, month] : [test.expr]), month && partTestIn(month))];
    }
    if (part === "toDate") {
      return [calendar.within(time, rangeFor(found, value, calendar.shift(value, 1, "days")), test.expr)];
    }
    const unit = part.replace("floorTime ", "");
    return fn === "equal" && Object.hasOwn(PERIODS, unit) ? [ofPeriod(calendar, found, unit, test.expr)] : undefined;
  });
}
