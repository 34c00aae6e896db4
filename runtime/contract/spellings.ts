// How dates, timestamps and UUIDs are spelled, in a chain's text as in its values and cells.

export const isUuid = (text: string): boolean => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);

/** The number that two characters spell. Below 0 unless both are digits. */
function twoDigits(text: string, at: number): number {
  const tens = text.charCodeAt(at) - 48;
  const ones = text.charCodeAt(at + 1) - 48;
  return tens >>> 0 > 9 || ones >>> 0 > 9 ? -1 : tens * 10 + ones;
}

/** It runs for every date that is read or written, so it makes no match and no Date. */
export function isCalendarDate(text: string): boolean {
  if (text.length !== 10 || text.charCodeAt(4) !== 45 || text.charCodeAt(7) !== 45) return false;
  const century = twoDigits(text, 0);
  const year = twoDigits(text, 2);
  const month = twoDigits(text, 5);
  const day = twoDigits(text, 8);
  if ((century | year) <= 0 || month < 1 || month > 12 || day < 1) return false;
  if (day <= 28) return true;
  return month === 2 ? day === 29 && (year || century) % 4 === 0 : day <= 30 + ((month + (month >> 3)) & 1);
}

const TIMESTAMP = /^(.{10})(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(?:Z|([+-]\d\d):?(\d\d)?)?)?$/;

/** Text with no offset is in UTC, as SQLite's own functions read it. */
export function parseTimestamp(text: string): Date | undefined {
  const [, day = "", time = "00:00", hours, minutes = "00"] = TIMESTAMP.exec(text) ?? [];
  const instant = new Date(`${day}T${time}${hours ? `${hours}:${minutes}` : "Z"}`);
  return isCalendarDate(day) && !Number.isNaN(instant.getTime()) ? instant : undefined;
}

/**
 * The instant of a timestamp as Postgres spells it. The groups of the match are the year, month, day, hour, minute, second
 * and fraction, then the offset's sign, hours, minutes and seconds, and last " BC".
 */
export function zonedInstant(parts: RegExpExecArray): Date {
  const part = (index: number): number => Number(parts[index]);
  const offset = (parts[8] === "-" ? -1 : 1) * (part(9) * 3600 + part(10) * 60 + part(11));
  const instant = new Date(0);
  instant.setUTCFullYear(parts[12] ? 1 - part(1) : part(1), part(2) - 1, part(3));
  instant.setUTCHours(part(4), part(5), part(6) - offset, Number((parts[7] ?? "").padEnd(3, "0")));
  return instant;
}
