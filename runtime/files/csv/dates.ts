import type { DateOrder } from "../../contract/files.js";
import { isCalendarDate } from "../../contract/spellings.js";

const MONTHS = "january february march april may june july august september october november december";
/** Longer than any date and time. It spares the patterns a huge cell. */
const MAX_LENGTH = 200;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
const TIME =
  /(?:T|,? +(?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*(?:([ap])\.?m\.?)?\s*(?:Z|UTC|GMT|(?:UTC|GMT)?([+-])(\d\d):?(\d\d)?)?$/i;

function monthNumber(name: string): string {
  const index = MONTHS.split(" ").findIndex((month) => name.length >= 3 && month.startsWith(name.toLowerCase()));
  return String(index + 1);
}

/** Year, month and day as written. `order` is needed only where the text does not show it. */
function partsOf(text: string, order: DateOrder): string[] | undefined {
  if (/^\d{8}$/.test(text)) return [text.slice(0, 4), text.slice(4, 6), text.slice(6)];
  const [, a = "", b = "", c = ""] =
    /^(\d+|[a-z]+)(?:st|nd|rd|th)?[-/., ]+(\d+|[a-z]+)(?:st|nd|rd|th)?[-/., ]+(\d+)\.?$/i.exec(text) ?? [];
  if (!c) return undefined;
  if (/\D/.test(a)) return [c, monthNumber(a), b];
  if (/\D/.test(b)) {
    return a.length === 4 || (c.length < 4 && order === "ymd") ? [a, monthNumber(b), c] : [c, monthNumber(b), a];
  }
  if (a.length === 4 || order === "ymd") return [a, b, c];
  return order === "dmy" ? [c, b, a] : [c, a, b];
}

/** `firstYear` starts the hundred years that a year of two digits lies in. */
function parseDay(text: string, order: DateOrder, firstYear?: number): string | undefined {
  if (isCalendarDate(text)) return text;
  const [written = "", month = "", day = ""] = partsOf(text.replace(WEEKDAY, ""), order) ?? [];
  const isShort = written.length === 2 && firstYear !== undefined;
  const year = isShort ? String(firstYear + ((Number(written) + 10_000 - firstYear) % 100)) : written;
  const date = `${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`;
  return isCalendarDate(date) ? date : undefined;
}

export interface Moment {
  /** The date as written, in the form "YYYY-MM-DD". */
  readonly date: string;
  /** The time as written is midnight, or there is none. */
  readonly isDate: boolean;
  /** In UTC, in the form "YYYY-MM-DD HH:MM:SS.ffffff". */
  readonly instant: string;
}

/** A date and perhaps a time as people write them, with English names. A time with no offset is in UTC. */
export function parseMoment(cell: string, order: DateOrder, firstYear?: number): Moment | undefined {
  if (cell.length > MAX_LENGTH) return undefined;
  const time = TIME.exec(cell);
  const date = parseDay(time ? cell.slice(0, time.index) : cell, order, firstYear);
  if (!date) return undefined;
  if (!time) return { date, isDate: true, instant: `${date} 00:00:00` };
  const [, , , , fraction = "", half, sign] = time;
  const [clock = 0, minute = 0, second = 0, zoneHours = 0, zoneMinutes = 0] = [1, 2, 3, 7, 8].map((i) =>
    Number(time[i] ?? 0),
  );
  if (clock > (half ? 12 : 23) || minute > 59 || second > 59 || zoneHours > 23 || zoneMinutes > 59) return undefined;
  const hour = half ? (clock % 12) + (half.toLowerCase() === "p" ? 12 : 0) : clock;
  const offset = (sign === "-" ? -1 : 1) * (zoneHours * 60 + zoneMinutes);
  const utc = new Date(Date.parse(date) + ((hour * 60 + minute - offset) * 60 + second) * 1000).toISOString();
  if (!isCalendarDate(utc.slice(0, 10))) return undefined;
  const digits = fraction.slice(0, 6).replace(/0+$/, "");
  const instant = utc.slice(0, 19).replace("T", " ") + (digits && `.${digits}`);
  return { date, isDate: !(hour || minute || second || digits), instant };
}
