// A timestamp's cell may hold anything. SQLite's date functions round digits past the millisecond, take a number for a
// Julian day, and make null or another day of text that is no date.
import { isGiven } from "../../plan/as-read.js";
import type { Operand } from "../../sql/dialect.js";
import { atom, fn, sql, type Sql } from "../../sql/text.js";
import { isCallOf, singleQuoted } from "../standard.js";
import { raised } from "./raise.js";

export const isoText = (...args: Sql[]): Sql => fn("STRFTIME", atom("'%Y-%m-%dT%H:%M:%fZ'"), ...args);

const FINER = "'*.[0-9][0-9][0-9][0-9]*'";

/** Whether it is sure to be valid, and in whole milliseconds. */
const isTidy = (x: Operand): boolean =>
  x.type.kind !== "timestamp" ||
  isGiven(x.expr) ||
  isCallOf(x, "asRead", "fromStored", "addTime", "floorTime", "toTimestamp", "toLocal", "fromLocal");

export const nameOf = ({ expr }: Operand): Sql => singleQuoted(expr.kind === "column" ? expr.name : "a timestamp");

/** Fails unless `x` is null. */
function misfit(x: Operand, type: string): Sql {
  const name = JSON.stringify(x.expr.kind === "column" ? x.expr.name : "a timestamp");
  const failure = raised("BAD_CELL", `Column ${name} holds a value that does not fit its type, ${type}.`);
  return sql`IIF(${x} IS NULL, NULL, ${failure})`;
}

/** A date or timestamp without its digits past the millisecond. */
export function cut(x: Operand): Sql {
  if (isTidy(x)) return x;
  return sql`IIF(${x} GLOB ${FINER}, SUBSTR(${x}, 1, 23) || LTRIM(SUBSTR(${x}, 24), '0123456789'), ${x})`;
}

/** As `cut`, and a cell that is no timestamp is an error. Only an unusual cell costs the whole check. */
export function checkedTime(x: Operand): Sql {
  if (isTidy(x)) return x;
  const day = sql`SUBSTR(${x}, 1, 10)`;
  const isValid = sql`DATE(${day}, '+0 days') IS ${day} AND DATE(${x}) IS NOT NULL`;
  const checked = sql`IIF(${isValid}, ${cut(x)}, ${misfit(x, "timestamp")})`;
  if (x.expr.kind !== "column") return checked;
  return sql`IIF(DATE(${x}) IS ${day} AND (${x} GLOB ${FINER}) IS NOT 1, ${x}, ${checked})`;
}

/** The timestamp that a count since 1970 stands for. Anything but a number within the calendar is an error. */
export function fromCount(x: Operand, storage: unknown): Sql {
  // Half a microsecond makes up for a real that lies just under the digits that it was written with.
  const millis = storage === "unixMillis" ? sql`FLOOR(${x})` : sql`FLOOR(${x} * 1000 + 0.0005)`;
  const instant = isoText(sql`${millis} / 1000.0`, atom("'unixepoch'"));
  const failure = misfit(x, "timestamp as a count since 1970");
  return sql`COALESCE(CASE WHEN ${x} = CAST(${x} AS NUMERIC) THEN ${instant} END, ${failure})`;
}

/** Whether `stored` is spelled as `given` is, but perhaps for more digits. An index serves it. */
export function within(stored: Sql, given: Sql): Sql {
  const start = sql`SUBSTR(${given} || '.000', 1, 23)`;
  const hasNoOffset = sql`RTRIM(${stored}, '0123456789Z') LIKE '%.'`;
  const isNear = sql`${stored} BETWEEN MIN(${given}, ${start}) AND ${start} || 'Z'`;
  return sql`${isNear} AND (${stored} = ${given} OR ${stored} >= ${start} AND ${hasNoOffset})`;
}
