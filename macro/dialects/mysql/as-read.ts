import type { Operand, Spelling } from "../../sql/dialect.js";
import { bind, joined, LEVEL, marked, pieces, sql, type Sql } from "../../sql/text.js";
import { mayBeSingle, narrowedList, type ReadingStyle } from "../as-read.js";
import { isInList } from "../standard.js";
import { dates } from "./dates.js";
import { typed } from "./types.js";

export const READING: ReadingStyle = {
  // The millisecond after the last of the year 9999 would be null.
  endOf: (value) => sql`${value} + INTERVAL 999 MICROSECOND`,
  isLast: true,
  toStored: dates.toStored,
  // The runtime then lets the largest real stand for infinity.
  inBound: (value) => marked({ kind: "bound" }, value),
};

/** The shortest number that is this FLOAT. Its text has only 6 digits, whereas that of a DOUBLE has them all. */
function shortest(x: Operand): Sql {
  const spelled = sql`CAST(CONCAT(${x}) AS DOUBLE)`;
  const rounded = (digits: number): Sql =>
    sql`ROUND(CAST(${x} AS DOUBLE), ${String(digits - 1)} - FLOOR(LOG10(ABS(${x}))))`;
  const tries = [spelled, rounded(7), rounded(8)].map((each) => sql`WHEN CAST(${each} AS FLOAT) = ${x} THEN ${each}`);
  return pieces(
    [sql`CASE WHEN ${spelled} = ${x} THEN ${x}`, " ", joined(tries, " "), " ELSE ", rounded(9), " END"],
    LEVEL.atom,
  );
}

export const asRead: Spelling = (x) => {
  // A cast to DATETIME(3) would round on MySQL.
  if (x.type.kind === "timestamp") return sql`${x} - INTERVAL (MICROSECOND(${x}) % 1000) MICROSECOND`;
  return mayBeSingle(x) ? shortest(x) : x;
};

export const inList: Spelling = (x, items) => {
  if (items.expr.kind !== "parameter") return isInList(x, items);
  // Here the runtime binds the list as JSON, and not item by item.
  const table = pieces([
    "JSON_TABLE(",
    bind(items.expr.slot, `${x.type.kind}[]`),
    ", '$[*]' COLUMNS (item VARCHAR(40) PATH '$')) AS tc_items",
  ]);
  const extreme = (name: string): Sql =>
    pieces(["(SELECT ", sql`${name}(${typed(sql`item`, x.type)})`, " FROM ", table, ")"], LEVEL.atom);
  return narrowedList(READING, x, extreme, isInList(x, items));
};
