import type { DatePart, ScalarName } from "../../plan/expr.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { atom, fn, identity, infix, joined, LEVEL, pieces, sql, type Sql } from "../../sql/text.js";
import { constantOf, isCallOf, singleQuoted } from "../standard.js";
import { checkedTime, fromCount, isoText, nameOf } from "./instants.js";
import { raised } from "./raise.js";
import { callRegistered } from "./registered.js";

const PARTS: Readonly<Record<Exclude<DatePart, "quarter" | "isoWeek" | "isoYear">, string>> = {
  year: "%Y",
  month: "%m",
  day: "%d",
  dayOfYear: "%j",
  isoWeekday: "%u",
  hour: "%H",
  minute: "%M",
  second: "%S",
};
const CLOCK_FLOORS: Readonly<Record<string, string>> = { hour: "%H:00:00", minute: "%H:%M:00", second: "%H:%M:%S" };

const modified = (x: Operand, ...modifiers: Sql[]): Sql =>
  x.type.kind === "date" ? fn("DATE", x, ...modifiers) : isoText(checkedTime(x), ...modifiers);

const part = (x: Operand, name: keyof typeof PARTS): Sql =>
  sql`CAST(STRFTIME('${PARTS[name]}', ${checkedTime(x)}) AS INTEGER)`;

/** A week belongs to the year of its Thursday. SQLite has codes of its own for that only from 3.46. */
const ofThursday = (x: Operand, code: string): Sql =>
  sql`CAST(STRFTIME('${code}', ${checkedTime(x)}, '-3 days', 'weekday 4') AS INTEGER)`;

function shift(x: Operand, count: Operand, unit: Operand): Sql {
  const name = constantOf(unit) as string;
  const known = constantOf(count);
  if (name === "milliseconds") return modified(x, sql`(${count} / 1000.0) || ' seconds'`);
  const modifier = typeof known === "number" ? singleQuoted(`${known} ${name}`) : sql`${count} || ' ${name}'`;
  if (name !== "months") return modified(x, modifier);
  // SQLite lets January 31 run over into March, and has the modifier 'floor' only from 3.46 on.
  const time = checkedTime(x);
  const lastDay = sql`IFNULL(DATE(${time}, 'start of month', ${modifier}, '+1 month', '-1 day'), '~')`;
  const day = fn("MIN", fn("DATE", time, modifier), lastDay);
  return x.type.kind === "date" ? day : sql`${day} || STRFTIME('T%H:%M:%fZ', ${time})`;
}

/** Even in months, this many from today stay within the calendar. */
const SAFE_COUNT = 20_000;

const staysInCalendar = (x: Operand, count: Operand): boolean =>
  isCallOf(x, "today", "now") && Math.abs((constantOf(count) as number | undefined) ?? Infinity) <= SAFE_COUNT;

/** A shifted date as a comparison needs it. One that leaves the calendar lies beyond all others, and is no error. */
export function comparableShift({ args, type }: Operand): Sql {
  const [x, count, unit] = args as [Operand, Operand, Operand];
  const key = type.kind === "date" ? shift(x, count, unit) : fn("JULIANDAY", shift(x, count, unit));
  if (staysInCalendar(x, count)) return key;
  const [before, after] = type.kind === "date" ? ["''", "'~'"] : ["-9e9", "9e9"];
  const known = constantOf(count);
  const beyond =
    typeof known === "number"
      ? atom(known < 0 ? before : after)
      : sql`CASE ${count} < 0 WHEN 1 THEN ${before} WHEN 0 THEN ${after} END`;
  return fn("COALESCE", key, sql`CASE WHEN DATE(${x}) IS NOT NULL THEN ${beyond} END`);
}

/** A shifted timestamp for the bounds of a search. One that leaves the calendar stops at its end. */
export function withinYears({ args }: Operand): Sql {
  const [x, count, unit] = args as [Operand, Operand, Operand];
  const shifted = shift(x, count, unit);
  if (staysInCalendar(x, count)) return shifted;
  return sql`MAX(COALESCE(${shifted}, IIF(${count} < 0, '', '9999-12-31')), '0001-01-01')`;
}

/** Past the year 9999 SQLite gives null, and before the year 1 text that is no date of ours. */
function withinCalendar(shifted: Sql, x: Operand, count: Operand): Sql {
  const known = constantOf(count) as number | undefined;
  if (staysInCalendar(x, count)) return shifted;
  const readable = (known ?? -1) >= 0 ? shifted : sql`NULLIF(MAX(${shifted}, '0001'), '0001')`;
  const failure = raised("OVERFLOW", "Overflow: a date is outside the years 1 to 9999, or is no date.");
  const tests = [x, count].filter(({ expr }) => expr.nullable).map((operand) => sql`${operand} IS NOT NULL`);
  return fn(
    "COALESCE",
    readable,
    tests.length ? pieces(["CASE WHEN ", joined(tests, " AND "), " THEN ", failure, " END"]) : failure,
  );
}

const converted = (helper: "sqliteToLocal" | "sqliteFromLocal" | "sqliteStartOfDay", x: Operand, zone: Operand): Sql =>
  isoText(callRegistered(helper, x, zone, nameOf(x)), atom("'unixepoch'"));

/** Each call of JavaScript costs as much as the rest of the row, so the start of a local day takes just one. */
function fromLocal(x: Operand, zone: Operand): Sql {
  const [local, unit] = isCallOf(x, "floorTime") ? x.args : [];
  const [instant, own] = local && isCallOf(local, "toLocal") && constantOf(unit!) === "day" ? local.args : [];
  if (instant && identity(own!) === identity(zone)) return converted("sqliteStartOfDay", instant, zone);
  return converted("sqliteFromLocal", x, zone);
}

export const dates = {
  datePart(x, name) {
    const which = constantOf(name) as DatePart;
    // A cast reads the leading digits, and parses no date.
    if (which === "year" && x.type.kind === "date") return sql`CAST(${x} AS INTEGER)`;
    if (which === "isoYear") return ofThursday(x, "%Y");
    if (which === "isoWeek") return sql`(${ofThursday(x, "%j")} + 6) / 7`;
    return which === "quarter" ? sql`(${part(x, "month")} + 2) / 3` : part(x, which);
  },
  addTime: (x, count, unit) => withinCalendar(shift(x, count, unit), x, count),
  floorTime(x, unit) {
    const name = constantOf(unit) as string;
    if (CLOCK_FLOORS[name]) return sql`STRFTIME('%Y-%m-%dT${CLOCK_FLOORS[name]}.000Z', ${checkedTime(x)})`;
    if (name === "week") return modified(x, atom("'start of day', '-6 days', 'weekday 1'"));
    if (name !== "quarter") return modified(x, singleQuoted(`start of ${name}`));
    return modified(x, atom("'start of month'"), sql`((1 - ${part(x, "month")}) % 3) || ' months'`);
  },
  daysBetween: (a, b) =>
    a.type.kind === "date"
      ? sql`CAST(JULIANDAY(${a}) - JULIANDAY(${b}) AS INTEGER)`
      : sql`ROUND((UNIXEPOCH(${checkedTime(a)}, 'subsec') - UNIXEPOCH(${checkedTime(b)}, 'subsec')) * 1000) / 86400000`,
  makeDate(year, month, day) {
    const text = sql`PRINTF('%04d-%02d-%02d', ${year}, ${month}, ${day})`;
    return sql`CASE WHEN ${year} > 0 AND DATE(${text}) = ${text} THEN ${text} END`;
  },
  parseDate: (x) => sql`CASE WHEN ${x} >= '0001' AND DATE(${x}) = ${x} THEN ${x} END`,
  formatTime: (x, format) => fn("STRFTIME", format, checkedTime(x)),
  toLocal: (x, zone) => converted("sqliteToLocal", x, zone),
  fromLocal,
  toDate: (x) => fn("DATE", checkedTime(x)),
  toTimestamp: (x) => infix("||", LEVEL.concat, x, atom("'T00:00:00.000Z'")),
  today: () => atom("DATE('now')"),
  now: () => isoText(atom("'now'")),
  fromStored(x, storage) {
    return constantOf(storage) === "withoutZone" ? isoText(checkedTime(x)) : fromCount(x, constantOf(storage));
  },
  toStored(x, storage) {
    if (constantOf(storage) === "withoutZone") return sql`REPLACE(DATETIME(${checkedTime(x)}, 'subsec'), '.000', '')`;
    return constantOf(storage) === "unixSeconds"
      ? fn("UNIXEPOCH", checkedTime(x))
      : sql`CAST(ROUND(UNIXEPOCH(${checkedTime(x)}, 'subsec') * 1000) AS INTEGER)`;
  },
} satisfies Partial<Record<ScalarName, Spelling>>;
