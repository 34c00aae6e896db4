import { isCalendarDate } from "../../../runtime/contract/spellings.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { suggest } from "../../diagnostics/suggest.js";
import { anyNullable, apply, call, integer, literal, text } from "../../plan/build.js";
import type { DatePart, Expr, TimeUnit } from "../../plan/expr.js";
import { type ColumnType, DATE, INTEGER, isTemporal, REAL, TIMESTAMP } from "../../plan/types.js";
import { type Call, calledName, type Syntax } from "../../read/syntax.js";
import type { Context } from "../context.js";
import { constantInteger, constantText, tryConstant } from "../expand.js";
import { expectTemporal, expectWhole, wrongType } from "../expect.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import { checkArguments } from "../signature.js";
import { mismatchIn, type Term, unify, widen } from "../term.js";
import { DIFF_UNITS, partOf, unitsBetween } from "./date-diff.js";
import { formatDate } from "./date-formats.js";
import { dateParsers } from "./date-parsing.js";
import { expectTimeIn, fromLocal, toLocal, zoned, zoneOf } from "./zones.js";

const DURATIONS: ReadonlyMap<string, readonly [TimeUnit, number]> = new Map([
  ["years", ["months", 12]],
  ["months", ["months", 1]],
  ["weeks", ["days", 7]],
  ["days", ["days", 1]],
  ["hours", ["hours", 1]],
  ["minutes", ["minutes", 1]],
  ["seconds", ["seconds", 1]],
]);
const CLOCK_UNITS = ["hour", "minute", "second"];
const FLOOR_UNITS = ["year", "quarter", "month", "week", "day", ...CLOCK_UNITS];

/** The units that each function takes, for the editor. */
export const UNITS: ReadonlyMap<string, readonly string[]> = new Map([
  ["floorDate", FLOOR_UNITS],
  ["dateDiff", DIFF_UNITS],
]);

export const isDuration = (syntax: Syntax): boolean => DURATIONS.has(calledName(syntax)!);

/** A duration such as `weeks(n)`, which is `factor` times its amount in the unit. */
export function durationOf(duration: Syntax): { name: string; amount: Syntax; unit: TimeUnit; factor: number } {
  const name = calledName(duration)!;
  const { args } = duration as Call;
  checkArguments({ usage: `${name}(n)`, summary: "" }, name, args, duration.span);
  const [unit, factor] = DURATIONS.get(name)!;
  return { name, amount: args[0]!, unit, factor };
}

/** `time + duration`, or `time - duration`. */
export function shifted({ term, span }: Invocation, time: Syntax, duration: Syntax, backwards: boolean): Term | Expr {
  const { name, amount, unit, factor: size } = durationOf(duration);
  const given = expectWhole(term(amount), name);
  const factor = backwards ? -size : size;
  const scaled =
    factor === 1 ? given : factor === -1 ? apply("negate", given) : apply("multiply", given, integer(factor));
  const count = given.kind === "literal" && given.value !== null ? integer(Number(given.value) * factor + 0) : scaled;
  const isClock = unit !== "months" && unit !== "days";
  const shift = (x: Expr): Expr => apply("addTime", isClock ? widen(x, TIMESTAMP) : x, count, text(unit));
  const base = term(time);
  if (base.type) return shift(expectTemporal(base, name));
  if (isClock) return shift(base.as(TIMESTAMP));
  return {
    span,
    type: DATE,
    canBeWhole: false,
    beside: (other) => (isTemporal(other) ? other : DATE),
    as: (type) => shift(base.as(type)),
  };
}

export function daysBetween(terms: readonly Term[], { span }: Invocation): Expr {
  const number = terms.find(({ type, literal: value }) => type && !isTemporal(type) && typeof value !== "string");
  if (number) wrongType(number, "-", "a date or a duration beside a date", "Write a duration, such as days(3).");
  const type = unify(
    terms,
    mismatchIn(span, (a, b) => `\`-\` cannot take ${a} and ${b}.`),
  )!;
  return call(
    "daysBetween",
    terms.map((term) => term.as(type)),
    type.kind === "date" ? INTEGER : REAL,
  );
}

const part = (name: DatePart, summary: string): ChainFunction =>
  zoned(`${name}(d)`, summary, (invocation) => {
    const [term] = invocation.terms();
    const isClock = CLOCK_UNITS.includes(name);
    const given = isClock && !term.type ? term.as(TIMESTAMP) : expectTimeIn(term, invocation);
    const x = toLocal(given, zoneOf(invocation));
    return partOf(isClock ? widen(x, TIMESTAMP) : x, name);
  });

/** What `build` makes for the unit that `syntax` names, or for each of `units` if that is chosen at run time. */
function inUnit(context: Context, syntax: Syntax, units: readonly string[], build: (unit: string) => Expr): Expr {
  if (syntax.kind === "value" && tryConstant(context, syntax) === undefined) {
    const slot = context.parameters.checked(syntax, { kind: "key", keys: units });
    const args = units.map(build);
    return { kind: "choice", slot, args, type: args[0]!.type, nullable: anyNullable(args) };
  }
  const unit = constantText(context, syntax, "The unit");
  if (units.includes(unit)) return build(unit);
  return fail(syntax.span, `There is no unit "${unit}".`, suggest(unit, units, "units", JSON.stringify));
}

function weekStartOf({ options, context }: Invocation): number {
  const syntax = options.get("$weekStart");
  const day = syntax ? constantInteger(context, syntax, "`$weekStart`") : 1;
  return day >= 1 && day <= 7 ? day : fail(syntax!.span, "`$weekStart` is from 1 for Monday to 7 for Sunday.");
}

function floored(x: Expr, unit: string, weekStart = 1): Expr {
  if (unit === "week" && weekStart !== 1) {
    const fromStart = apply("add", partOf(x, "isoWeekday"), integer(7 - weekStart));
    const days = apply("negate", apply("remainder", fromStart, integer(7)));
    return apply("addTime", floored(x, "day"), days, text("days"));
  }
  const isWhole = x.type.kind === "date" && (unit === "day" || CLOCK_UNITS.includes(unit));
  return isWhole ? x : apply("floorTime", x, text(unit));
}

/** It keeps the instant's offset, so the two hours that share a name when the clocks go back stay apart. */
function flooredOnClock(x: Expr, unit: string, zone: Expr): Expr {
  const second = floored(x, "second");
  if (unit === "second") return second;
  const local = toLocal(x, zone);
  const minutes = apply("multiply", partOf(local, "minute"), integer(60));
  const excess = unit === "hour" ? apply("add", minutes, partOf(local, "second")) : partOf(local, "second");
  return apply("addTime", second, apply("negate", excess), text("seconds"));
}

function floorDate(invocation: Invocation): Expr {
  const { args, term, context } = invocation;
  const x = expectTimeIn(term(args[0]!), invocation);
  const zone = zoneOf(invocation);
  const weekStart = weekStartOf(invocation);
  return inUnit(context, args[1]!, FLOOR_UNITS, (unit) =>
    zone && x.type.kind === "timestamp" && CLOCK_UNITS.includes(unit)
      ? flooredOnClock(x, unit, zone)
      : fromLocal(floored(toLocal(x, zone), unit, weekStart), zone),
  );
}

function dateDiff({ args, term, name, context }: Invocation): Expr {
  const terms = context.all(args.slice(0, 2), (arg) => term(arg));
  const typeOf = (each: Term): ColumnType | undefined => (each.type ? expectTemporal(each, name).type : undefined);
  const types = terms.map(typeOf);
  // As beside `-`, a `!!` value has the type of the other end.
  const isDated = types.some(Boolean) && types.every((type) => type?.kind !== "timestamp");
  const [from, to] = terms.map((each) => each.as(isDated ? DATE : TIMESTAMP));
  return inUnit(context, args[2]!, DIFF_UNITS, (unit) => unitsBetween(from!, to!, unit));
}

function today(invocation: Invocation): Expr {
  const zone = zoneOf(invocation);
  return zone ? call("toDate", [toLocal(call("now", [], TIMESTAMP), zone)], DATE) : call("today", [], DATE);
}

export const dates: readonly ChainFunction[] = [
  part("year", "The year."),
  part("quarter", "The quarter, from 1 to 4."),
  part("month", "The month, from 1 to 12."),
  part("day", "The day of the month."),
  part("dayOfYear", "The day of the year, from 1."),
  part("isoWeekday", "1 for Monday to 7 for Sunday."),
  part("isoWeek", "The week, from 1 to 53. Weeks start on Monday, and week 1 holds the 4th of January."),
  part("isoYear", "The year that this week belongs to."),
  part("hour", "The hour, from 0 to 23."),
  part("minute", "The minute."),
  part("second", "The whole second."),
  ...[...DURATIONS.keys()].map((name) =>
    fn(`${name}(n)`, "A duration, to add to or take from a date or a timestamp.", ({ span }) =>
      fail(span, "A duration can only be added to a date, or taken from one.", `Write d + ${name}(n).`),
    ),
  ),
  {
    ...fn(
      "floorDate(d, unit)",
      "The start of the year, quarter, month, week (Monday), day, hour, minute or second.",
      floorDate,
    ),
    options: ["$zone", "$weekStart"],
  },
  fn("dateDiff(from, to, unit)", "The whole units that have passed: those of floorDate, or milliseconds.", dateDiff),
  fn("makeDate(year, month, day)", "A date, or null if there is no such day.", ({ terms, name, span }) => {
    const parts = terms().map((term) => expectWhole(term, name));
    if (!parts.every((each) => each.kind === "literal" && each.value !== null)) {
      return call("makeDate", parts, DATE, true);
    }
    const date = parts.map((each, i) => String((each as { value: unknown }).value).padStart(i ? 2 : 4, "0")).join("-");
    return isCalendarDate(date) ? literal(date, DATE) : fail(span, `${date} is not a date that exists.`);
  }),
  ...dateParsers,
  formatDate,
  zoned("today()", "The date, by the database's clock.", today),
  fn("now()", "The instant, by the database's clock.", () => call("now", [], TIMESTAMP)),
];
