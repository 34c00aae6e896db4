// Dates and timestamps from text and from numbers. Engines' own parsers each take other spellings, and fail or guess
// at a day that does not exist. So a regular expression finds the fields, and the same arithmetic joins them everywhere.
import { fail } from "../../diagnostics/diagnostic.js";
import {
  and,
  apply,
  call,
  cases,
  coalesce,
  integer,
  knownNumber,
  onlyIf,
  or,
  switchOn,
  test,
  text,
} from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { DATE, INTEGER, TIMESTAMP } from "../../plan/types.js";
import { expectText, expectWhole } from "../expect.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import { widen } from "../term.js";
import { type Format, formatOf, MONTH_NAMES } from "./date-formats.js";
import { groupOf, isMatched, type Pattern } from "./regexes.js";
import { concat, positionOf } from "./text.js";
import { fromLocal, type Zone, zoned, zoneOf } from "./zones.js";

const MONTH = MONTH_NAMES.map((name) => name.replace(/(?<=...).+/, "(?:$&)?")).join("|");
const SIXTY = "[0-5]?\\d";

/** For each code, the field that it gives and the text that it takes. */
const FIELDS: Readonly<Record<string, readonly [field: string, pattern: string]>> = {
  "%Y": ["year", "\\d{4}"],
  "%m": ["month", "1[0-2]|0?[1-9]"],
  "%b": ["month", MONTH],
  "%B": ["month", MONTH],
  "%d": ["day", "3[01]|[12]\\d|0?[1-9]"],
  "%H": ["hour", "2[0-3]|[01]?\\d"],
  "%I": ["hour", "1[0-2]|0?[1-9]"],
  "%M": ["minute", SIXTY],
  "%S": ["second", SIXTY],
  "%p": ["half of the day", "AM|PM"],
};
/** Between separators, these need no range, which `makeDate` checks. Postgres then needs no lookaheads. */
const LOOSE = ["%m", "%d"];
const NOT_PARSED = ["%y", "%j", "%a", "%A"];

const ISO_CLOCK = "(?:[01]\\d|2[0-3]):[0-5]\\d(?::[0-5]\\d(?:[.,]\\d+)?)?";
const ISO_OFFSET = "(?:Z|[+-](?:[01]\\d|2[0-3])(?::?[0-5]\\d)?)";
const ISO = `^\\d{4}-\\d\\d-\\d\\d(?:[T ]${ISO_CLOCK}${ISO_OFFSET}?)?$`;

const digits = (x: Expr): Expr => call("parseDigits", [x], INTEGER);
const orZero = (x: Expr): Expr => coalesce(x, integer(0));
const plus = (a: Expr, b: Expr): Expr => (knownNumber(b) === 0 ? a : apply("add", a, b));
const times = (x: Expr, factor: number): Expr =>
  knownNumber(x) === undefined ? apply("multiply", x, integer(factor)) : integer(knownNumber(x)! * factor);

const secondsOf = ([hours, minutes, seconds]: readonly (Expr | undefined)[]): Expr =>
  plus(plus(times(hours ?? integer(0), 3600), times(minutes ?? integer(0), 60)), seconds ?? integer(0));

function atTime(date: Expr, seconds: Expr): Expr {
  const midnight = widen(date, TIMESTAMP);
  return knownNumber(seconds) === 0 ? midnight : apply("addTime", midnight, seconds, text("seconds"));
}

function requireWhole({ tokens, span }: Format): void {
  const fields = tokens.flatMap((token) => FIELDS[token]?.[0] ?? []);
  const repeated = fields.find((field, i) => fields.indexOf(field) !== i);
  if (repeated) fail(span, `This format gives the ${repeated} twice.`, "%m is the month, and %M the minute.");
  if (!tokens.includes("%Y")) fail(span, "This format gives no year.", "Add %Y.");
  if (tokens.includes("%I") !== tokens.includes("%p")) {
    fail(span, "%I and %p go together, as an hour up to 12 needs AM or PM.", "For an hour up to 23, write %H alone.");
  }
}

/** The date and the time of day that `x` spells. */
function fieldsOf(x: Expr, format: Format): { date: Expr; seconds: Expr } {
  requireWhole(format);
  const { tokens, span } = format;
  const codes = tokens.filter((token) => FIELDS[token]);
  function spell(token: string, i: number): string {
    if (!FIELDS[token]) return token.replace("%%", "%").replace(/[$()*+.?[\\\]^{|}]/, "\\$&");
    const isLoose = LOOSE.includes(token) && !/^[%\d]/.test(tokens[i - 1] ?? "") && !/^[%\d]/.test(tokens[i + 1] ?? "");
    return `(${isLoose ? "\\d\\d?" : FIELDS[token][1]})`;
  }
  const pattern: Pattern = { source: `^${tokens.map(spell).join("")}$`, flags: "i", span };
  const found = (code: string): Expr | undefined =>
    codes.includes(code) ? groupOf(x, pattern, codes.indexOf(code) + 1) : undefined;
  const number = (code: string): Expr | undefined => found(code) && digits(found(code)!);
  const start = (name: Expr, length: number): Expr =>
    apply("lower", apply("substring", name, integer(1), integer(length)));

  const name = found("%b") ?? found("%B");
  const months = MONTH_NAMES.map((each, i) => [text(each.slice(0, 3).toLowerCase()), integer(i + 1)] as const);
  const month = name ? switchOn(start(name, 3), months) : number("%m");
  const half = found("%p");
  const hour = half
    ? plus(
        apply("remainder", number("%I")!, integer(12)),
        switchOn(start(half, 1), [[text("p"), integer(12)]], integer(0)),
      )
    : number("%H");
  return {
    date: call("makeDate", [number("%Y")!, month ?? integer(1), number("%d") ?? integer(1)], DATE, true),
    seconds: secondsOf([hour, number("%M"), number("%S")]),
  };
}

/** Most fields have fixed places. That spares Postgres the groups of a long pattern, which are slow there. */
function fromIso(x: Expr, zone: Zone, { span }: Invocation): Expr {
  const part = (whole: Expr, start: number, ...length: number[]): Expr =>
    apply("substring", whole, ...[start, ...length].map(integer));
  const found = (whole: Expr, source: string): Expr => groupOf(whole, { source, flags: "", span }, 1);
  const valid = onlyIf(isMatched(x, { source: ISO, flags: "", span }), x);
  const clock = concat([valid, text("T00:00")]);
  const afterMinutes = part(x, 17);
  const [wholeSeconds, fraction] = [found(afterMinutes, "^:(\\d\\d)"), found(afterMinutes, "[.,](\\d+)")];
  const offset = secondsOf(
    ["[+-](\\d\\d)", "[+-]\\d\\d:?(\\d\\d)"].map((each) => orZero(digits(found(afterMinutes, each)))),
  );
  const has = (sign: string): Expr => test("greater", positionOf(afterMinutes, text(sign)), integer(0));

  const local = secondsOf([digits(part(clock, 12, 2)), digits(part(clock, 15, 2)), orZero(digits(wholeSeconds))]);
  const seconds = plus(local, apply("multiply", offset, cases([[has("-"), integer(1)]], integer(-1))));
  const millis = plus(times(seconds, 1000), orZero(digits(part(concat([fraction, text("00")]), 1, 3))));
  const midnight = widen(call("parseDate", [part(x, 1, 10)], DATE, true), TIMESTAMP);
  const instant = apply("addTime", midnight, millis, text("milliseconds"));
  return zone ? cases([[or(["Z", "+", "-"].map(has)), instant]], fromLocal(instant, zone)) : instant;
}

function parseTimestamp(invocation: Invocation): Expr {
  const [given, format] = invocation.args;
  const x = expectText(invocation.term(given!), invocation.name);
  const zone = zoneOf(invocation);
  if (!format) return fromIso(x, zone, invocation);
  const { date, seconds } = fieldsOf(x, formatOf(invocation, format, NOT_PARSED));
  return fromLocal(atTime(date, seconds), zone);
}

function upTo(x: Expr, most: number): Expr {
  const known = knownNumber(x);
  if (known !== undefined && known >= 0 && known <= most) return x;
  return onlyIf(and([test("greaterOrEqual", x, integer(0)), test("lessOrEqual", x, integer(most))]), x);
}

function makeTimestamp(invocation: Invocation): Expr {
  const fields = invocation.terms().map((term) => expectWhole(term, invocation.name));
  const date = call("makeDate", fields.slice(0, 3), DATE, true);
  const clock = fields.slice(3).map((field, i) => upTo(field, i === 0 ? 23 : 59));
  return fromLocal(atTime(date, secondsOf(clock)), zoneOf(invocation));
}

export const dateParsers: readonly ChainFunction[] = [
  zoned(
    "makeTimestamp(year, month, day, hour?, minute?, second?)",
    "A timestamp, or null if there is no such day or time.",
    makeTimestamp,
  ),
  fn(
    "parseDate(x, format)",
    "The date that text spells in a constant format of %Y %m %d %b %B and %%, or null.",
    (invocation) => {
      const [given, format] = invocation.args;
      const x = expectText(invocation.term(given!), invocation.name);
      return fieldsOf(x, formatOf(invocation, format!, NOT_PARSED)).date;
    },
  ),
  zoned(
    "parseTimestamp(x, format?)",
    "As parseDate, with %H %I %M %S and %p too. The default is ISO 8601, in which an offset wins over $zone.",
    parseTimestamp,
  ),
];
