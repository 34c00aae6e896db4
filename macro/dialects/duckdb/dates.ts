// The driver runs every statement in UTC, so a column may be a TIMESTAMP or a TIMESTAMPTZ and mean the same.
import type { DatePart, ScalarName } from "../../plan/expr.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { atom, fn, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import type { ReadingStyle } from "../as-read.js";
import { constantOf } from "../standard.js";
import { cast } from "./types.js";

const PARTS: Readonly<Partial<Record<DatePart, string>>> = { isoWeekday: "ISODOW", isoWeek: "WEEK" };

export const READING: ReadingStyle = { endOf: (value) => sql`${value} + INTERVAL 1 MILLISECOND`, widensReals: true };

export const dateText = (x: Operand): Sql =>
  x.type.kind === "date" ? cast(x, "VARCHAR") : sql`STRFTIME(${x}, '%Y-%m-%dT%H:%M:%S.%gZ')`;

/** MAKE_DATE fails on a day that does not exist. */
function makeDate(year: Sql, month: Sql, day: Sql): Sql {
  const inRange = sql`${year} BETWEEN 1 AND 9999 AND ${month} BETWEEN 1 AND 12 AND ${day} BETWEEN 1 AND 31`;
  return sql`CASE WHEN ${inRange} THEN TRY_CAST(PRINTF('%04d-%d-%d', ${year}, ${month}, ${day}) AS DATE) END`;
}

const toLocal = (x: Sql, zone: Sql): Sql => fn("TIMEZONE", zone, cast(x, "TIMESTAMPTZ"));

export const dates = {
  datePart(x, name) {
    const part = constantOf(name) as DatePart;
    return fn(PARTS[part] ?? part.toUpperCase(), x);
  },
  addTime(x, count, unit) {
    const name = (constantOf(unit) as string).toUpperCase();
    const small = count.expr.kind === "literal" || !["DAYS", "MONTHS"].includes(name) ? count : cast(count, "INTEGER");
    if (x.type.kind === "date" && name === "DAYS") return infix("+", LEVEL.add, x, small);
    const shifted = infix("+", LEVEL.add, x, fn(`TO_${name}`, small));
    return x.type.kind === "date" ? cast(shifted, "DATE") : shifted;
  },
  floorTime(x, unit) {
    const floored = fn("DATE_TRUNC", unit, x);
    return x.type.kind === "date" ? cast(floored, "DATE") : floored;
  },
  daysBetween: (a, b) =>
    a.type.kind === "date" ? infix("-", LEVEL.add, a, b) : sql`(EPOCH_US(${a}) - EPOCH_US(${b})) / 864e8`,
  makeDate,
  // The cast alone takes many other spellings.
  parseDate: (x) =>
    sql`CASE WHEN ${x} GLOB '[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]' AND ${x} >= '0001' THEN TRY_CAST(${x} AS DATE) END`,
  formatTime: (x, format) => fn("STRFTIME", x, format),
  toLocal,
  // DuckDB takes the later of a repeated time. The earlier has the offset of the day before.
  fromLocal(x, zone) {
    const own = (local: Sql): Sql => cast(fn("TIMEZONE", zone, cast(local, "TIMESTAMP")), "TIMESTAMP");
    const earlier = sql`${own(sql`${x} - INTERVAL 24 HOUR`)} + INTERVAL 24 HOUR`;
    return sql`CASE WHEN ${toLocal(earlier, zone)} = ${x} THEN ${earlier} ELSE ${own(x)} END`;
  },
  toDate: (x) => cast(x, "DATE"),
  toTimestamp: (x) => cast(x, "TIMESTAMP"),
  today: () => atom("NOW()::DATE"),
  now: () => atom("DATE_TRUNC('millisecond', NOW()::TIMESTAMP)"),
  fromStored(x, storage) {
    if (constantOf(storage) === "withoutZone") return x;
    // A cast would round a fraction. Half a microsecond makes up for a real that lies just under its digits.
    const scaled = constantOf(storage) === "unixSeconds" ? sql`${x}::DOUBLE * 1000 + 0.0005` : cast(x, "DOUBLE");
    return sql`EPOCH_MS(FLOOR(${scaled})::BIGINT)`;
  },
  toStored(x, storage) {
    if (constantOf(storage) === "withoutZone") return x;
    return constantOf(storage) === "unixSeconds" ? sql`FLOOR(EPOCH(${x}))::BIGINT` : fn("EPOCH_MS", x);
  },
} satisfies Partial<Record<ScalarName, Spelling>>;
