// The session is in UTC, so a column may be a TIMESTAMP or a TIMESTAMP_NTZ and mean the same.
import type { DatePart, ScalarName } from "../../plan/expr.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { atom, fn, sql, type Sql } from "../../sql/text.js";
import type { ReadingStyle } from "../as-read.js";
import { formatWith } from "../formats.js";
import { constantOf, named } from "../standard.js";
import { cast, quoted } from "./types.js";

const EXTRACTED: Readonly<Partial<Record<DatePart, string>>> = {
  isoWeekday: "DAYOFWEEK_ISO",
  isoWeek: "WEEK",
  isoYear: "YEAROFWEEK",
};

const CODES = { Y: "yyyy", m: "MM", d: "dd", j: "DDD", H: "HH", I: "hh", M: "mm", S: "ss" };

export const READING: ReadingStyle = {
  endOf: (value) => sql`TIMESTAMPADD(MILLISECOND, 1, ${value})`,
  widensReals: true,
};

export const dateText = (x: Operand): Sql =>
  x.type.kind === "date" ? cast(x, "STRING") : fn("DATE_FORMAT", x, quoted("yyyy-MM-dd'T'HH:mm:ss.SSS'Z'"));

/** MAKE_DATE fails on a day that does not exist. */
function makeDate(year: Sql, month: Sql, day: Sql): Sql {
  const inRange = sql`${year} BETWEEN 1 AND 9999 AND ${month} BETWEEN 1 AND 12 AND ${day} BETWEEN 1 AND 31`;
  const midnight = sql`TRY_MAKE_TIMESTAMP(${year}, ${month}, ${day}, 0, 0, 0)`;
  return sql`CASE WHEN ${inRange} THEN CAST(${midnight} AS DATE) END`;
}

/** "MMMM" would be the name of the month, so an empty optional section parts a code from its repeat. */
function formatTime(x: Operand, format: Operand): Sql {
  const parted = (constantOf(format) as string).replace(/(%.)(?=\1)/g, "$1[]");
  return fn("DATE_FORMAT", x, quoted(formatWith(parted, CODES)));
}

export const dates = {
  datePart(x, name) {
    const part = constantOf(name) as DatePart;
    return EXTRACTED[part] ? sql`EXTRACT(${EXTRACTED[part]} FROM ${x})` : fn(part.toUpperCase(), x);
  },
  addTime(x, count, unit) {
    const name = (constantOf(unit) as string).toUpperCase().slice(0, -1);
    if (x.type.kind === "timestamp") return fn("TIMESTAMPADD", atom(name), count, x);
    return fn(
      name === "DAY" ? "DATE_ADD" : "ADD_MONTHS",
      x,
      count.expr.kind === "literal" ? count : cast(count, "INT"),
    );
  },
  floorTime(x, unit) {
    if (x.type.kind === "timestamp") return fn("DATE_TRUNC", unit, x);
    return ["year", "quarter", "month", "week"].includes(constantOf(unit) as string) ? fn("TRUNC", x, unit) : x;
  },
  daysBetween: (a, b) =>
    a.type.kind === "date" ? fn("DATEDIFF", a, b) : sql`(UNIX_MICROS(${a}) - UNIX_MICROS(${b})) / 864e8`,
  makeDate,
  // The cast alone takes many other spellings.
  parseDate: (x) =>
    sql`CASE WHEN ${x} RLIKE '^(?!0000)[0-9]{4}-[0-9]{2}-[0-9]{2}\\\\z' THEN TRY_CAST(${x} AS DATE) END`,
  formatTime,
  toLocal: named("FROM_UTC_TIMESTAMP"),
  fromLocal: named("TO_UTC_TIMESTAMP"),
  toDate: (x) => cast(x, "DATE"),
  toTimestamp: (x) => cast(x, "TIMESTAMP"),
  today: () => atom("CURRENT_DATE()"),
  now: () => atom("DATE_TRUNC('millisecond', NOW())"),
  fromStored(x, storage) {
    if (constantOf(storage) === "withoutZone") return x;
    // Half a microsecond makes up for a real that lies just under its digits.
    const millis = constantOf(storage) === "unixSeconds" ? sql`${x} * 1000D + 0.0005D` : x;
    return sql`TIMESTAMP_MILLIS(CAST(FLOOR(${millis}) AS BIGINT))`;
  },
  toStored(x, storage) {
    if (constantOf(storage) === "withoutZone") return x;
    return fn(constantOf(storage) === "unixSeconds" ? "UNIX_SECONDS" : "UNIX_MILLIS", x);
  },
} satisfies Partial<Record<ScalarName, Spelling>>;
