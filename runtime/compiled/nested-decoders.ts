// Decoders of lists and objects, which every dialect returns as JSON text. The build writes the code that walks them.
// `column` is the path to a value, such as `items[].price`.
import { isCalendarDate, parseTimestamp, zonedInstant } from "../contract/spellings.js";
import { misfit, readDecimal, readReal } from "./decoders.js";

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?(?:\d[\d.eE+-]*|Infinity)/g;
/** A number of up to 15 digits comes through a real unchanged. */
const SAFE_DIGITS = 15;

/** `text` with quotes around what `JSON.parse` would refuse, as DuckDB's bare Infinity, or with `all`, could round. */
function withQuotedNumbers(text: string, all: boolean): string {
  const needsQuotes = (token: string): boolean => token.endsWith("Infinity") || (all && token !== "0" && token !== "1");
  return text.replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"') || !needsQuotes(token) ? token : `"${token}"`,
  );
}

function parsed(text: string, column: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return misfit(text, column, "a list or an object");
  }
}

/**
 * Reads a cell with `read`. Dialects put a bigint and a decimal in quotes, but stored JSON may hold one as a number.
 * A decoder refuses a number that may have been rounded, and with `keepsDigits` gets its digits at a second reading.
 */
export function readNested<Result>(
  cell: unknown,
  column: string,
  read: (value: unknown) => Result,
  keepsDigits = false,
): Result {
  if (typeof cell !== "string") return misfit(cell, column, "a list or an object");
  try {
    return read(JSON.parse(cell));
  } catch {
    return read(parsed(withQuotedNumbers(cell, keepsDigits), column));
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

const PLAIN_DECIMAL = /^(-?[1-9]\d*|0)\.\d+$/;

export function readNestedDecimal(value: unknown, column: string, scale?: number): string {
  if (typeof value === "number") {
    const isExact = value === 0 || value === 1 || Math.abs(value) < 10 ** (SAFE_DIGITS - (scale ?? Infinity));
    const digits = value.toLocaleString("en", { useGrouping: false, maximumSignificantDigits: SAFE_DIGITS + 2 });
    return isExact ? readDecimal(digits, column, scale) : misfit(value, column, "decimal");
  }
  const isFinished =
    typeof value === "string" && value[value.length - (scale ?? 0) - 1] === "." && PLAIN_DECIMAL.test(value);
  return isFinished ? value : readDecimal(value, column, scale);
}

/** Postgres uses the session's zone. Long ago its offset had seconds, and the local year may be 1 BC or 10000. */
const ZONED = /^(\d{4,5})-(\d\d)-(\d\d)T(\d\d):(\d\d):(\d\d)(?:\.(\d{1,3})\d*)?([+-])(\d\d):(\d\d):?(\d*)( BC)?$/;

function parseZoned(text: string): Date | undefined {
  const parts = ZONED.exec(text);
  if (!parts || !isCalendarDate(`2000-${parts[2]}-${parts[3]}`)) return undefined;
  return zonedInstant(parts);
}

/** What most look like, on a day that every month has. These are read with no match and no text to parse. */
const IN_UTC = /^[1-9]\d{3}-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])[T ]([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{3,6})?Z?$/;

function parseUtc(text: string): Date {
  const digit = (at: number): number => text.charCodeAt(at) - 48;
  const two = (at: number): number => digit(at) * 10 + digit(at + 1);
  const millis = text.length > 20 ? two(20) * 10 + digit(22) : 0;
  return new Date(Date.UTC(two(0) * 100 + two(2), two(5) - 1, two(8), two(11), two(14), two(17), millis));
}

export function readNestedTimestamp(value: unknown, column: string): Date {
  if (typeof value === "string" && IN_UTC.test(value)) return parseUtc(value);
  const instant = typeof value === "string" ? (parseTimestamp(value) ?? parseZoned(value)) : undefined;
  return instant ?? misfit(value, column, "timestamp");
}

export function readNestedBytes(value: unknown, column: string): Uint8Array {
  const isHex = typeof value === "string" && value.length % 2 === 0 && /^\\x[\da-f]*$/i.test(value);
  return isHex ? new Uint8Array(Buffer.from(value.slice(2), "hex")) : misfit(value, column, "bytes");
}

/** It was parsed with the list or object around it. */
export const readNestedJson = <Parsed = unknown>(value: unknown): Parsed => value as Parsed;
