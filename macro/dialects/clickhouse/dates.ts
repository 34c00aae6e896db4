// A date is a Date32 and a timestamp a DateTime64 in UTC, so nothing here depends on the server's time zone.
import type { DatePart, ScalarName, TimeUnit } from "../../plan/expr.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { atom, bareOf, fn, sql, type Sql } from "../../sql/text.js";
import { formatWith } from "../formats.js";
import { constantOf } from "../standard.js";
import { fromText, overflowIf } from "./types.js";

const PARTS: Readonly<Record<DatePart, string>> = {
  year: "toYear",
  quarter: "toQuarter",
  month: "toMonth",
  day: "toDayOfMonth",
  dayOfYear: "toDayOfYear",
  isoWeekday: "toDayOfWeek",
  isoWeek: "toISOWeek",
  isoYear: "toISOYear",
  hour: "toHour",
  minute: "toMinute",
  second: "toSecond",
};

const MILLISECONDS: Readonly<Record<string, number>> = {
  day: 86_400_000,
  hour: 3_600_000,
  minute: 60_000,
  second: 1000,
  millisecond: 1,
};
const [FIRST, LAST] = [Date.parse("0001-01-01"), Date.parse("9999-12-31T23:59:59.999Z")];

const isDate = (x: Operand): boolean => x.type.kind === "date";
const instantOf = (x: Sql): Sql => sql`toDateTime64(${x}, 3, 'UTC')`;
const millisOf = (x: Operand): Sql => (isDate(x) ? sql`toInt64(${x}) * 86400000` : fn("toUnixTimestamp64Milli", x));
const fromMillis = (millis: Sql): Sql => sql`fromUnixTimestamp64Milli(toInt64(${millis}), 'UTC')`;

/** Before 1970, `addMonths` takes 23:59:59.5 for a time of the next day. So it moves the date, and the time follows. */
function addMonthsToTimestamp(x: Operand, count: Sql): Sql {
  const day = fn("toDate32", x);
  return sql`addDays(${x}, toInt64(addMonths(${day}, ${count})) - toInt64(${day}))`;
}

/** ClickHouse would stop at the first or last day that it has. */
function addTime(x: Operand, count: Operand, unit: Operand): Sql {
  const name = constantOf(unit) as TimeUnit;
  const outside =
    name === "months"
      ? sql`toYear(${x}) * 12 + toMonth(${x}) + toFloat64(${count}) NOT BETWEEN 13 AND 120000`
      : sql`${millisOf(x)} + toFloat64(${count}) * ${String(MILLISECONDS[name.slice(0, -1)])} NOT BETWEEN ${String(FIRST)} AND ${String(LAST)}`;
  const checked = sql`${count} + ${overflowIf(outside, "a date is outside the years 1 to 9999.")}`;
  if (name === "months" && !isDate(x)) return addMonthsToTimestamp(x, checked);
  return fn(`add${name[0]!.toUpperCase()}${name.slice(1)}`, x, checked);
}

/** The `toStartOf` functions give wrong results before 1970. */
function floorTime(x: Operand, unit: Operand): Sql {
  const name = constantOf(unit) as string;
  const length = MILLISECONDS[name];
  if (length && isDate(x)) return x;
  if (length) return fromMillis(sql`${millisOf(x)} - positiveModulo(${millisOf(x)}, toInt64(${String(length)}))`);
  const day = isDate(x) ? x : fn("toDate32", x);
  const position = fn({ year: PARTS.dayOfYear, week: PARTS.isoWeekday }[name] ?? PARTS.day, x);
  const first = sql`addDays(${day}, 1 - ${position})`;
  const start = name === "quarter" ? sql`addMonths(${first}, -((toMonth(${x}) - 1) % 3))` : first;
  return isDate(x) ? start : instantOf(start);
}

/** Every other parser moves the 30th of February on into March. */
function parseDate(text: Sql): Sql {
  const valid = sql`toModifiedJulianDayOrNull(extract(${text}, '^[0-9]{4}-[0-9]{2}-[0-9]{2}$')) >= -678575`;
  return fromText(sql`if(${valid}, ${text}, NULL)`, { kind: "date" });
}

const padded = (x: Sql, width: string): Sql =>
  sql`leftPad(toString(if(${x} BETWEEN 1 AND ${"9".repeat(Number(width))}, ${x}, 0)), ${width}, '0')`;

/** In milliseconds. `timeZoneOffset` is wrong around some changes, and a time as text is not. */
function offsetAt(millis: Sql, zone: Sql): Sql {
  const local = sql`toDateTime64(toString(${fromMillis(millis)}, ${zone}), 3, 'UTC')`;
  return sql`toUnixTimestamp64Milli(${local}) - ${millis}`;
}

/** The offset of the day before gives the earlier of a repeated time, and moves a skipped one forward. */
function fromLocal(x: Operand, zone: Operand): Sql {
  const local = millisOf(x);
  const [before, after] = [offsetAt(sql`${local} - 86400000`, zone), offsetAt(sql`${local} + 86400000`, zone)];
  const holds = (offset: Sql): Sql => sql`${offsetAt(sql`${local} - ${offset}`, zone)} = ${offset}`;
  return fromMillis(sql`${local} - if(${holds(after)} AND NOT ${holds(before)}, ${after}, ${before})`);
}

export const dates = {
  datePart(x, name) {
    const part = constantOf(name) as DatePart;
    return fn("toInt64", fn(PARTS[part], isDate(x) && MILLISECONDS[part] && part !== "day" ? instantOf(x) : x));
  },
  addTime,
  floorTime,
  daysBetween: (a, b) =>
    isDate(a) ? sql`toInt64(${a}) - toInt64(${b})` : sql`(${millisOf(a)} - ${millisOf(b)}) / 86400000`,
  makeDate: (year, month, day) =>
    parseDate(sql`concat(${padded(year, "4")}, '-', ${padded(month, "2")}, '-', ${padded(day, "2")})`),
  parseDate,
  formatTime: (x, format) =>
    sql`formatDateTime(${x}, '${formatWith(constantOf(format) as string, { M: "%i" })}', 'UTC')`,
  toLocal: (x, zone) => fromMillis(sql`${millisOf(x)} + ${offsetAt(millisOf(x), zone)}`),
  fromLocal,
  toDate: (x) => fn("toDate32", x),
  toTimestamp: instantOf,
  today: () => atom("toDate32(now('UTC'))"),
  now: () => atom("now64(3, 'UTC')"),
  fromStored(x, storage) {
    if (constantOf(storage) === "withoutZone") return x;
    const millis = sql`floor(toFloat64(${bareOf(x)})${constantOf(storage) === "unixSeconds" ? " * 1000 + 0.0005" : ""})`;
    // ClickHouse would stop at the first or last day that it has.
    const outside = sql`${millis} NOT BETWEEN ${String(FIRST)} AND ${String(LAST)}`;
    return fromMillis(sql`${millis} + ${overflowIf(outside, "a count since 1970 is outside the years 1 to 9999.")}`);
  },
  toStored(x, storage) {
    if (constantOf(storage) === "withoutZone") return x;
    return constantOf(storage) === "unixSeconds" ? sql`toInt64(floor(${millisOf(x)} / 1000))` : millisOf(x);
  },
} satisfies Partial<Record<ScalarName, Spelling>>;
