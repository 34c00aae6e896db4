// Dates and timestamps, in UTC.
import { need } from "../skip.js";
import { call, strict } from "../terms.js";

const DAY = 86_400_000;
const LENGTHS = { minute: 60_000, hour: 3_600_000, day: DAY, week: 7 * DAY };
const MONTHS = { month: 1, quarter: 3, year: 12 };

const spell = (time) => new Date(time).toISOString().slice(0, 10);
const floorTo = (value, step) => Math.floor(value / step) * step;

function fromTime(type, time) {
  need(time > Date.UTC(1905, 0) && time < Date.UTC(2140, 0));
  return type === "date" ? spell(time) : time;
}

const DATE_PARTS = {
  year: (d) => d.getUTCFullYear(),
  quarter: (d) => Math.floor(d.getUTCMonth() / 3) + 1,
  month: (d) => d.getUTCMonth() + 1,
  day: (d) => d.getUTCDate(),
  dayOfYear: (d) => Math.floor((d - Date.UTC(d.getUTCFullYear(), 0)) / DAY) + 1,
  isoWeekday: (d) => d.getUTCDay() || 7,
};
/** A week belongs to the year of its Thursday. */
const thursdayOf = (d) => new Date(+d + (4 - DATE_PARTS.isoWeekday(d)) * DAY);
const WEEK_PARTS = {
  isoWeek: (d) => Math.ceil(DATE_PARTS.dayOfYear(thursdayOf(d)) / 7),
  isoYear: (d) => thursdayOf(d).getUTCFullYear(),
};
const TIME_PARTS = { hour: (d) => d.getUTCHours(), minute: (d) => d.getUTCMinutes(), second: (d) => d.getUTCSeconds() };

function part(s) {
  const x = s.term(s.dice.pick(["date", "timestamp"]));
  const [name, read] = s.dice.pick(
    Object.entries({ ...DATE_PARTS, ...WEEK_PARTS, ...(x.type === "timestamp" && TIME_PARTS) }),
  );
  return strict(call(name, x), "integer", [x], (value) => read(new Date(value)));
}

function difference(s) {
  const [a, b] = [s.term("date"), s.term("date")];
  return strict(`(${a.code} - ${b.code})`, "integer", [a, b], (x, y) => (Date.parse(x) - Date.parse(y)) / DAY);
}

function add(date, unit, count) {
  if (unit in LENGTHS) return +date + count * LENGTHS[unit];
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + count * MONTHS[unit]];
  const lastDay = new Date(Date.UTC(year, month + 1, 0)).getUTCDate();
  return Date.UTC(year, month, Math.min(date.getUTCDate(), lastDay)) + (date - floorTo(date, DAY));
}

const unitsOf = (type) => ["day", "week", "month", "year", ...(type === "timestamp" ? ["hour", "minute"] : [])];

function shift(s, type) {
  const [x, unit, sign] = [s.term(type), s.dice.pick(unitsOf(type)), s.dice.pick([1, -1])];
  const count = s.dice.chance(0.5) ? s.term("integer") : s.given("integer");
  const code = `(${x.code} ${sign > 0 ? "+" : "-"} ${unit}s(${count.code}))`;
  return strict(code, type, [x, count], (value, n) => fromTime(type, add(new Date(value), unit, sign * n)));
}

function unitsBetween(from, to, unit) {
  if (to < from) return 0 - unitsBetween(to, from, unit);
  if (unit in LENGTHS) return Math.floor((to - from) / LENGTHS[unit]);
  let count = 0;
  while (add(from, unit, count + 1) <= to) count++;
  return count;
}

function dateDiff(s) {
  const type = s.dice.pick(["date", "timestamp"]);
  const [a, b, unit] = [s.term(type), s.term(type), s.dice.pick(unitsOf(type))];
  const code = `dateDiff(${a.code}, ${b.code}, "${unit}")`;
  return strict(code, "integer", [a, b], (from, to) => unitsBetween(new Date(from), new Date(to), unit));
}

function formatDate(s) {
  const x = s.term(s.dice.pick(["date", "timestamp"]));
  const spelled = (value) => new Date(value).toUTCString().slice(0, 22);
  return strict(`formatDate(${x.code}, "%a, %d %b %Y %H:%M")`, "text", [x], spelled);
}

function floor(date, unit) {
  if (unit in MONTHS) return Date.UTC(date.getUTCFullYear(), floorTo(date.getUTCMonth(), MONTHS[unit]));
  if (unit === "week") return floorTo(date, DAY) - (DATE_PARTS.isoWeekday(date) - 1) * DAY;
  return floorTo(date, LENGTHS[unit]);
}

function floorDate(s, type) {
  const [x, unit] = [s.term(type), s.dice.pick([...unitsOf(type), "quarter"])];
  return strict(`floorDate(${x.code}, "${unit}")`, type, [x], (value) => fromTime(type, floor(new Date(value), unit)));
}

function makeDate(s) {
  const parts = [s.given("integer", s.dice.pick([2020, 2021])), s.term("integer"), s.term("integer")];
  const term = strict(call("makeDate", ...parts), "date", parts, (year, month, day) => {
    const date = new Date(Date.UTC(year, month - 1, day));
    return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? spell(date) : null;
  });
  // A date of constants that does not exist may be refused in the build.
  need(term.values.some((value) => value !== null) || parts.some(({ values }) => new Set(values).size > 1));
  return term;
}

function asDate(s) {
  const x = s.term(s.dice.pick(["timestamp", "date"]));
  return strict(x.type === "date" ? `asDate(asText(${x.code}))` : call("asDate", x), "date", [x], spell);
}

export const DATE_MAKERS = {
  integer: [part, part, difference, dateDiff],
  text: [formatDate],
  date: [shift, shift, floorDate, makeDate, asDate],
  timestamp: [shift, shift, floorDate],
};
