// Decoders of lists and objects, which every dialect returns as JSON text. The build writes the code that walks them.
// `column` is the path to a value, such as `items[].price`.
import { isCalendarDate, parseTimestamp } from "../contract/spellings.js";
import { misfit, readDecimal, readReal } from "./decoders.js";

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?(?:\d[\d.eE+-]*|Infinity)/g;
const LONG_NUMBER = /[:,[]\s*-?[\d.]{16}/;
/** A number of up to 15 digits comes through a real unchanged. */
const SAFE_DIGITS = 15;

const quoting = (text: string, picks: (number: string) => boolean): string =>
  text.replace(STRING_OR_NUMBER, (token) => (token.startsWith('"') || !picks(token) ? token : `"${token}"`));

const isInfinity = (number: string): boolean => number.endsWith("Infinity");

/** With `keepsDigits`, a number that `JSON.parse` might round comes as a string. */
export function parseNested(cell: unknown, column: string, keepsDigits = false): unknown {
  if (typeof cell !== "string") return misfit(cell, column, "a list or an object");
  const exact = keepsDigits && LONG_NUMBER.test(cell) ? quoting(cell, ({ length }) => length > SAFE_DIGITS) : cell;
  try {
    // DuckDB spells an infinite number as a bare word.
    return JSON.parse(exact.includes("Infinity") ? quoting(exact, isInfinity) : exact);
  } catch {
    return misfit(cell, column, "a list or an object");
  }
}

export const readList = <Item>(value: unknown, column: string, readItem: (item: unknown) => Item): Item[] =>
  Array.isArray(value) ? value.map(readItem) : misfit(value, column, "a list");

export function readStruct<Result>(
  value: unknown,
  column: string,
  readFields: (fields: Readonly<Record<string, unknown>>) => Result,
): Result {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return misfit(value, column, "an object");
  return readFields(value as Record<string, unknown>);
}

export function readNestedReal(value: unknown, column: string): number {
  const isSpelled = typeof value === "string" && /^-?(\d+(\.\d+)?(e[+-]?\d+)?|Infinity)$/i.test(value);
  return readReal(isSpelled ? Number(value) : value, column);
}

export function readNestedDecimal(value: unknown, column: string, scale?: number): string {
  if (typeof value !== "number") return readDecimal(value, column, scale);
  const digits = value.toLocaleString("en", { useGrouping: false, maximumSignificantDigits: SAFE_DIGITS });
  return Number(digits) === value ? readDecimal(digits, column, scale) : misfit(value, column, "decimal");
}

/** Postgres uses the session's zone. Long ago its offset had seconds, and the local year may be 1 BC or 10000. */
const ZONED = /^(\d{4,5})-(\d\d)-(\d\d)T(\d\d):(\d\d):(\d\d)(?:\.(\d{1,3})\d*)?([+-])(\d\d):(\d\d):?(\d*)( BC)?$/;

function parseZoned(text: string): Date | undefined {
  const parts = ZONED.exec(text);
  if (!parts || !isCalendarDate(`2000-${parts[2]}-${parts[3]}`)) return undefined;
  const part = (index: number): number => Number(parts[index]);
  const offset = (parts[8] === "-" ? -1 : 1) * (part(9) * 3600 + part(10) * 60 + part(11));
  const instant = new Date(0);
  instant.setUTCFullYear(parts[12] ? 1 - part(1) : part(1), part(2) - 1, part(3));
  instant.setUTCHours(part(4), part(5), part(6) - offset, Number((parts[7] ?? "").padEnd(3, "0")));
  return instant;
}

export function readNestedTimestamp(value: unknown, column: string): Date {
  const instant = typeof value === "string" ? (parseTimestamp(value) ?? parseZoned(value)) : undefined;
  return instant ?? misfit(value, column, "timestamp");
}

export function readNestedBytes(value: unknown, column: string): Uint8Array {
  const isHex = typeof value === "string" && value.length % 2 === 0 && /^\\x[\da-f]*$/i.test(value);
  return isHex ? new Uint8Array(Buffer.from(value.slice(2), "hex")) : misfit(value, column, "bytes");
}

/** It was parsed with the list or object around it. */
export const readNestedJson = <Parsed = unknown>(value: unknown): Parsed => value as Parsed;
