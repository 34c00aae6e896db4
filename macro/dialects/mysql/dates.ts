// The driver keeps the session in UTC, so a TIMESTAMP column reads as a DATETIME in UTC does.
import type { DatePart, ScalarName } from "../../plan/expr.js";
import type { Spelling } from "../../sql/dialect.js";
import { at, atom, fn, LEVEL, sql, type Sql } from "../../sql/text.js";
import { formatWith } from "../formats.js";
import { constantOf, named } from "../standard.js";
import { assertion, cast } from "./types.js";

const EPOCH = "TIMESTAMP '1970-01-01 00:00:00'";
const CLOCK_FORMATS: Readonly<Record<string, string>> = { hour: "%H:00:00", minute: "%H:%i:00", second: "%H:%i:%s" };

const asTimestamp = (x: Sql): Sql => cast(x, "DATETIME(3)");

/** Counts on from the first day, as MAKEDATE takes the years before 100 for recent ones. */
function makeDate(year: Sql, month: Sql, day: Sql): Sql {
  const first = sql`DATE '0001-01-01' + INTERVAL (12 * ${year} + ${month} - 13) MONTH`;
  const isMonth = sql`${year} BETWEEN 1 AND 9999 AND ${month} BETWEEN 1 AND 12`;
  return sql`CASE WHEN ${isMonth} AND ${day} BETWEEN 1 AND DAY(LAST_DAY(${first})) THEN ${first} + INTERVAL (${day} - 1) DAY END`;
}

function firstDay(x: Sql, unit: string): Sql {
  const back = (days: Sql): Sql => sql`DATE(${x}) - INTERVAL ${days} DAY`;
  if (unit === "day") return fn("DATE", x);
  if (unit === "week") return back(fn("WEEKDAY", x));
  if (unit === "month") return back(sql`DAY(${x}) - 1`);
  const newYear = back(sql`DAYOFYEAR(${x}) - 1`);
  return unit === "year" ? newYear : sql`${newYear} + INTERVAL (QUARTER(${x}) - 1) QUARTER`;
}

export const dates = {
  datePart(x, name) {
    const part = constantOf(name) as DatePart;
    if (part === "isoWeek") return sql`WEEK(${x}, 3)`;
    if (part === "isoYear") return at(LEVEL.multiply, sql`YEARWEEK(${x}, 3) DIV 100`);
    return part === "isoWeekday" ? at(LEVEL.add, sql`WEEKDAY(${x}) + 1`) : fn(part.toUpperCase(), x);
  },
  addTime(x, count, name) {
    const unit = (constantOf(name) as string).slice(0, -1).toUpperCase();
    if (unit === "MILLISECOND") return sql`${x} + INTERVAL (${count} * 1000) MICROSECOND`;
    return sql`${x} + INTERVAL ${count} ${unit}`;
  },
  floorTime(x, name) {
    const unit = constantOf(name) as string;
    const clock = CLOCK_FORMATS[unit];
    if (x.type.kind === "date") return clock ? x : firstDay(x, unit);
    return asTimestamp(clock ? sql`DATE_FORMAT(${x}, '%Y-%m-%d ${clock}')` : firstDay(x, unit));
  },
  daysBetween: (a, b) =>
    a.type.kind === "date" ? fn("DATEDIFF", a, b) : sql`TIMESTAMPDIFF(MICROSECOND, ${b}, ${a}) DIV 1000 / 86400000e0`,
  makeDate,
  parseDate(x) {
    const piece = (start: string, length: string): Sql => sql`CAST(SUBSTRING(${x}, ${start}, ${length}) AS SIGNED)`;
    const date = makeDate(piece("1", "4"), piece("6", "2"), piece("9", "2"));
    return sql`CASE WHEN CHAR_LENGTH(${x}) = 10 AND ${x} REGEXP '^[0-9]{4}-[0-9]{2}-[0-9]{2}' THEN ${date} END`;
  },
  formatTime: (x, format) => sql`DATE_FORMAT(${x}, '${formatWith(constantOf(format) as string, { M: "%i" })}')`,
  toDate: named("DATE"),
  toTimestamp: asTimestamp,
  today: () => atom("UTC_DATE()"),
  now: () => atom("UTC_TIMESTAMP(3)"),
  fromStored(x, storage) {
    if (constantOf(storage) === "withoutZone") return x;
    // FROM_UNIXTIME knows only the years from 1970 to 2038.
    const instant = sql`${EPOCH} + INTERVAL (${x} * ${constantOf(storage) === "unixSeconds" ? "1000000" : "1000"}) MICROSECOND`;
    // The engine takes the leading digits of any text for a number, and makes null of a year past 9999.
    const limit = constantOf(storage) === "unixSeconds" ? "" : "000";
    const isCount = sql`CONCAT(${x}) REGEXP '^-?[0-9]+([.][0-9]*)?(e[0-9]+)?$' AND ${x} >= -62135596800${limit} AND ${x} < 253402300800${limit}`;
    const name = x.expr.kind === "column" ? x.expr.name.replace(/[^\w ]/g, "_") : "";
    const fits = assertion(sql`${x} IS NULL OR (${isCount})`, "BAD_CELL", `Column ${name} holds no count since 1970.`);
    return sql`CASE WHEN ${fits} THEN ${instant} END`;
  },
  toStored(x, storage) {
    if (constantOf(storage) === "withoutZone") return x;
    const factor = constantOf(storage) === "unixSeconds" ? "0.000001" : "0.001";
    return sql`FLOOR(TIMESTAMPDIFF(MICROSECOND, ${EPOCH}, ${x}) * ${factor})`;
  },
} satisfies Partial<Record<ScalarName, Spelling>>;
