// Ranges of days, for plan/optimize/date-ranges.ts. Dates are text, and '~' sorts after them all.
import type { Calendar } from "../../plan/optimize/date-ranges.js";
import { BOOLEAN, DATE } from "../../plan/types.js";
import type { Operand } from "../../sql/dialect.js";
import { infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { isCounted, storageOf } from "../as-read.js";
import { own } from "../optimize.js";
import { storedForm } from "../standard.js";

const shifted = (date: Sql, by: string): Sql => sql`COALESCE(DATE(${date}, '${by}'), '~')`;

function bounds(x: Sql, from: Sql | undefined, until: Sql | undefined): Sql[] {
  const lower = from ? [infix(">=", LEVEL.compare, x, from)] : [];
  return until ? [...lower, infix("<", LEVEL.compare, x, until)] : lower;
}

const all = (tests: readonly Sql[]): Sql => infix("AND", LEVEL.and, ...tests);

function within(time: Operand, exact: Sql, from?: Sql, until?: Sql): Sql {
  const x = storedForm(time);
  if (time.type.kind === "date") return all(bounds(x, from, until));
  // With an offset, a cell's own date may be a day off.
  const [early, late] = [from && shifted(from, "-1 day"), until && shifted(until, "+1 day")];
  if (isCounted(time)) {
    const count = (day?: Sql): Sql | undefined =>
      day && sql`COALESCE(UNIXEPOCH(${day}), 9e15)${storageOf(time) === "unixMillis" ? " * 1000" : ""}`;
    return all([...bounds(x, count(early), count(late)), exact]);
  }
  // With none, that date decides, which takes a fifth of the time of parsing the cell.
  const test = sql`IIF(${x} LIKE '%Z' OR ${x} LIKE '%:__:__', ${all(bounds(x, from, until))}, ${exact})`;
  return all([...bounds(x, early, late), test]);
}

export const CALENDAR: Calendar = {
  monthStart: (year, month, later) =>
    own(DATE, [year, month], (y, m) => shifted(sql`PRINTF('%04d-%02d-01', MAX(${y}, 0), ${m})`, `+${later} months`)),
  shift: (date, count, unit) => own(DATE, [date], (day) => shifted(day, `+${count} ${unit}`)),
  within(time, { from, until }, exact) {
    const edges = [from, until].filter((edge) => edge !== undefined);
    return own(BOOLEAN, [time, exact, ...edges], (x, test, ...days) =>
      within(x, test, from && days[0], until && days.at(-1)),
    );
  },
};
