// SQLite knows no time zone but the process's. `Intl` knows them all, but is slow, so it is asked once for each day.
import { readTimestamp } from "../../../compiled/decoders.js";
import type { SqliteFunction } from "../../../contract/statement.js";
import { type Change, changeBetween, offsetReader } from "../../../contract/zones.js";
import { nullPassing } from "./null-passing.js";

const DAY = 86_400_000;
/** The days that are remembered, of all zones together. */
const MAX_DAYS = 200_000;

interface Zone {
  readonly read: (instant: number) => number;
  readonly days: Map<number, Change>;
}

const zones = /* @__PURE__ */ new Map<string, Zone>();
let remembered = 0;

function addZone(name: string): Zone {
  const zone = { read: offsetReader(name), days: new Map() };
  zones.set(name, zone);
  return zone;
}

function offsetAt(instant: number, name: string): number {
  const { read, days } = zones.get(name) ?? addZone(name);
  const day = Math.floor(instant / DAY);
  let change = days.get(day);
  if (!change) {
    remembered = (remembered + 1) % MAX_DAYS;
    if (!remembered) zones.clear();
    change = changeBetween(read, day * DAY, (day + 1) * DAY);
    days.set(day, change);
  }
  return instant < change.at ? change.before : change.after;
}

const STORED_FORM = /^(?!0000)\d{4}-\d\d-([01]\d|2[0-8])T\d\d:\d\d:\d\d\.\d{3}Z$/;

/** Most cells need none of the decoder's care. `Date.parse` alone would take the 30th of February. */
function instantOf(cell: unknown, column: string): number {
  const instant = typeof cell === "string" && STORED_FORM.test(cell) ? Date.parse(cell) : NaN;
  return Number.isNaN(instant) ? readTimestamp(cell, column).getTime() : instant;
}

// The years 1 to 9999.
const [FIRST, END] = [-62_135_596_800_000, 253_402_300_800_000];

/** As seconds since 1970, which SQLite spells faster than JavaScript does. */
function result(instant: number): number {
  if (instant < FIRST || instant >= END) throw new Error("Overflow: a date is outside the years 1 to 9999.");
  return instant / 1000;
}

const toLocal = (instant: number, zone: string): number => instant + offsetAt(instant, zone);

function fromLocal(local: number, zone: string): number {
  const [before, after] = [offsetAt(local - DAY, zone), offsetAt(local + DAY, zone)];
  const holds = (offset: number): boolean => offsetAt(local - offset, zone) === offset;
  // The old offset gives the earlier of a repeated time, and moves a skipped one forward.
  return local - (before === after || holds(before) || !holds(after) ? before : after);
}

const converting = (name: string, convert: typeof toLocal): SqliteFunction =>
  nullPassing(name, (cell: unknown, zone: string, column: string) => result(convert(instantOf(cell, column), zone)));

export const sqliteToLocal = /* @__PURE__ */ converting("tc_to_local", toLocal);
export const sqliteFromLocal = /* @__PURE__ */ converting("tc_from_local", fromLocal);

/** Both of those in one call, for the commonest use. */
export const sqliteStartOfDay = /* @__PURE__ */ converting("tc_start_of_day", (instant, zone) =>
  fromLocal(Math.floor(toLocal(instant, zone) / DAY) * DAY, zone),
);
