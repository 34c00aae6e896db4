import { isCalendarDate } from "../../../runtime/contract/spellings.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { suggest } from "../../diagnostics/suggest.js";
import { apply, call, integer, literal, text } from "../../plan/build.js";
import type { DatePart, Expr, TimeUnit } from "../../plan/expr.js";
import { DATE, INTEGER, isTemporal, REAL, TIMESTAMP } from "../../plan/types.js";
import { type Call, calledName, type Syntax } from "../../read/syntax.js";
import { constantText, tryConstant } from "../expand.js";
import { expectTemporal, expectWhole, wrongType } from "../expect.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import { checkArguments } from "../signature.js";
import { mismatchIn, type Term, unify, widen } from "../term.js";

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

export const isDuration = (syntax: Syntax): boolean => DURATIONS.has(calledName(syntax)!);

/** `time + duration`, or `time - duration`. */
export function shifted({ term, span }: Invocation, time: Syntax, duration: Syntax, backwards: boolean): Term | Expr {
  const name = calledName(duration)!;
  const { args } = duration as Call;
  checkArguments({ usage: `${name}(n)`, summary: "" }, name, args, duration.span);
  const [unit, size] = DURATIONS.get(name)!;
  const given = expectWhole(term(args[0]!), name);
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
  fn(`${name}(d)`, summary, ({ terms }) => {
    const [term] = terms();
    const isClock = CLOCK_UNITS.includes(name);
    const x = isClock && !term.type ? term.as(TIMESTAMP) : expectTemporal(term, name);
    return call("datePart", [isClock ? widen(x, TIMESTAMP) : x, text(name)], INTEGER);
  });

function floorDate({ args: [time, unit], term, name, context }: Invocation): Expr {
  const x = expectTemporal(term(time!), name);
  const floorTo = (given: Syntax): Expr => {
    const chosen = constantText(context, given, "The unit");
    if (!FLOOR_UNITS.includes(chosen)) {
      fail(given.span, `There is no unit "${chosen}".`, suggest(chosen, FLOOR_UNITS, "units", JSON.stringify));
    }
    return floored(chosen);
  };
  const floored = (chosen: string): Expr =>
    x.type.kind === "date" && (chosen === "day" || CLOCK_UNITS.includes(chosen))
      ? x
      : apply("floorTime", x, text(chosen));
  if (unit!.kind !== "value" || tryConstant(context, unit!) !== undefined) return floorTo(unit!);
  const slot = context.parameters.checked(unit!, { kind: "key", keys: FLOOR_UNITS });
  return { kind: "choice", slot, args: FLOOR_UNITS.map(floored), type: x.type, nullable: x.nullable };
}

export const dates: readonly ChainFunction[] = [
  part("year", "The year."),
  part("quarter", "The quarter, from 1 to 4."),
  part("month", "The month, from 1 to 12."),
  part("day", "The day of the month."),
  part("dayOfYear", "The day of the year, from 1."),
  part("isoWeekday", "1 for Monday to 7 for Sunday."),
  part("hour", "The hour in UTC."),
  part("minute", "The minute."),
  part("second", "The whole second."),
  ...[...DURATIONS.keys()].map((name) =>
    fn(`${name}(n)`, "A duration, to add to or take from a date or a timestamp.", ({ span }) =>
      fail(span, "A duration can only be added to a date, or taken from one.", `Write d + ${name}(n).`),
    ),
  ),
  fn(
    "floorDate(d, unit)",
    "The start of the year, quarter, month, week (Monday), day, hour, minute or second.",
    floorDate,
  ),
  fn("makeDate(year, month, day)", "A date, or null if there is no such day.", ({ terms, name, span }) => {
    const parts = terms().map((term) => expectWhole(term, name));
    if (!parts.every((each) => each.kind === "literal" && each.value !== null)) {
      return call("makeDate", parts, DATE, true);
    }
    const date = parts.map((each, i) => String((each as { value: unknown }).value).padStart(i ? 2 : 4, "0")).join("-");
    return isCalendarDate(date) ? literal(date, DATE) : fail(span, `${date} is not a date that exists.`);
  }),
  fn("today()", "The date in UTC, by the database's clock.", () => call("today", [], DATE)),
  fn("now()", "The instant, by the database's clock.", () => call("now", [], TIMESTAMP)),
];
