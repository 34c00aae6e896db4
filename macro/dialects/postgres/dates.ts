// Nothing here depends on the session's time zone or date style, which an adopted connection may have set.
import type { DatePart, ScalarName } from "../../plan/expr.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { atom, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { formatWith } from "../formats.js";
import { constantOf } from "../standard.js";
import { asInt4, cast } from "./types.js";

const PARTS: Readonly<Partial<Record<DatePart, string>>> = {
  dayOfYear: "doy",
  isoWeekday: "isodow",
  isoWeek: "week",
  isoYear: "isoyear",
};
const CODES = { Y: "YYYY", m: "MM", d: "DD", j: "DDD", H: "HH24", I: "HH12", M: "MI", S: "SS" };

const inUtc = (x: Sql): Sql => sql`${x} AT TIME ZONE 'UTC'`;
const wallClock = (x: Operand): Sql => (x.type.kind === "date" ? x : inUtc(x));

export const dateText = (x: Operand): Sql =>
  x.type.kind === "date"
    ? sql`TO_CHAR(${x}::timestamp, 'YYYY-MM-DD')`
    : sql`TO_CHAR(${inUtc(x)}, 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;

/** MAKE_DATE fails on a day that does not exist, so count on from the first and see whether the month held. */
function makeDate(year: Sql, month: Sql, day: Sql): Sql {
  // Null unless it is from 1 to just below `end`. It spells `x` once, as that may be a search with a pattern.
  const below = (x: Sql, end: string): Sql => sql`NULLIF(NULLIF(LEAST(GREATEST(${x}, 0), ${end}), 0), ${end})::int`;
  const date = sql`MAKE_DATE(${below(year, "10000")}, ${below(month, "13")}, 1) + (${below(day, "32")} - 1)`;
  return sql`CASE WHEN EXTRACT(day FROM ${date}) = ${day} THEN ${date} END`;
}

export const cursorKeys = {
  exactKey(x, form) {
    if (constantOf(form) === "real") return cast(x, "float8");
    const clock = constantOf(form) === "withoutZone" ? cast(x, "timestamp") : inUtc(cast(x, "timestamptz"));
    // JSON has ISO's form in any date style. TO_CHAR would make null of infinity.
    return sql`TO_JSON(${clock}) #>> '{}'`;
  },
  fromExactKey: (text, form) =>
    constantOf(form) === "withoutZone" ? cast(text, "timestamp") : inUtc(cast(text, "timestamp")),
} satisfies Partial<Record<ScalarName, Spelling>>;

export const dates = {
  datePart(x, name) {
    const which = constantOf(name) as DatePart;
    // EXTRACT makes a numeric, which takes longer.
    const part = sql`DATE_PART('${PARTS[which] ?? which}', ${wallClock(x)})`;
    return cast(which === "second" ? sql`FLOOR(${part})` : part, "int");
  },
  addTime(x, count, unit) {
    const name = constantOf(unit) as string;
    if (x.type.kind === "date" && name === "days") return infix("+", LEVEL.add, x, asInt4(count));
    const shifted = sql`${wallClock(x)} + ${count} * INTERVAL '1 ${name.slice(0, -1)}'`;
    return x.type.kind === "date" ? cast(shifted, "date") : inUtc(shifted);
  },
  floorTime(x, unit) {
    const name = constantOf(unit) as string;
    return x.type.kind === "date"
      ? sql`DATE_TRUNC('${name}', ${x}::timestamp)::date`
      : sql`DATE_TRUNC('${name}', ${x}, 'UTC')`;
  },
  daysBetween: (a, b) =>
    a.type.kind === "date"
      ? infix("-", LEVEL.add, a, b)
      : sql`(EXTRACT(epoch FROM ${a} - ${b}) * 1000)::float8 / 86400000`,
  makeDate,
  parseDate(x) {
    const piece = (start: string, length: string): Sql => sql`SUBSTR(${x}, ${start}, ${length})::int`;
    const date = makeDate(piece("1", "4"), piece("6", "2"), piece("9", "2"));
    return sql`CASE WHEN ${x} ~ '^[0-9]{4}-[0-9]{2}-[0-9]{2}$' THEN ${date} END`;
  },
  formatTime: (x, format) =>
    sql`TO_CHAR(${x.type.kind === "date" ? cast(x, "timestamp") : inUtc(x)}, '${formatWith(constantOf(format) as string, CODES)}')`,
  toLocal: (x, zone) => inUtc(sql`${x} AT TIME ZONE ${zone}`),
  // Postgres takes the later of a repeated time. The earlier has the offset of the day before.
  fromLocal(x, zone) {
    const earlier = sql`(${inUtc(x)} - INTERVAL '24 hours') AT TIME ZONE ${zone} + INTERVAL '24 hours'`;
    return sql`CASE WHEN ${earlier} AT TIME ZONE ${zone} = ${inUtc(x)} THEN ${earlier} ELSE ${inUtc(x)} AT TIME ZONE ${zone} END`;
  },
  toDate: (x) => cast(inUtc(x), "date"),
  toTimestamp: (x) => inUtc(cast(x, "timestamp")),
  today: () => cast(inUtc(atom("STATEMENT_TIMESTAMP()")), "date"),
  now: () => atom("DATE_TRUNC('milliseconds', STATEMENT_TIMESTAMP())"),
  fromStored(x, storage) {
    if (constantOf(storage) === "withoutZone") return inUtc(x);
    return constantOf(storage) === "unixSeconds" ? sql`TO_TIMESTAMP(${x})` : sql`TO_TIMESTAMP(${x} / 1000.0)`;
  },
  toStored(x, storage) {
    if (constantOf(storage) === "withoutZone") return inUtc(x);
    return sql`FLOOR(EXTRACT(epoch FROM ${x})${constantOf(storage) === "unixMillis" ? " * 1000" : ""})::bigint`;
  },
} satisfies Partial<Record<ScalarName, Spelling>>;
