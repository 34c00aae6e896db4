// Each decoder takes a cell in any form that a driver returns it in. None of them guesses or rounds.
import { fail, kindOf } from "../contract/errors.js";
import { isCalendarDate, parseTimestamp } from "../contract/spellings.js";
import { isA } from "./checks.js";

export function misfit(cell: unknown, column: string, type: string): never {
  const advice = cell === null ? "Declare it .nullable()." : "Correct the stored value or the declaration.";
  fail(
    "BAD_CELL",
    `Column ${JSON.stringify(column)} holds ${kindOf(cell)} that does not fit its type, ${type}. ${advice}`,
  );
}

function overflow(column: string, range: string): never {
  fail("OVERFLOW", `Overflow: column ${JSON.stringify(column)} holds a number past ${range}.`);
}

const isWholeSpelling = (cell: unknown): boolean =>
  typeof cell === "bigint" || (typeof cell === "string" && /^-?\d+$/.test(cell));

export const readText = (cell: unknown, column: string): string =>
  typeof cell === "string" ? cell : misfit(cell, column, "text");

export const readUuid = readText;

export function readInteger(cell: unknown, column: string): number {
  if (Number.isSafeInteger(cell)) return cell as number;
  const value = isWholeSpelling(cell) ? Number(cell) : cell;
  if (Number.isSafeInteger(value)) return value as number;
  return typeof value === "number" && Math.abs(value) >= 2 ** 53
    ? overflow(column, "2^53, which a number would round. Use bigint() or asBigint()")
    : misfit(cell, column, "integer");
}

export function readBigint(cell: unknown, column: string): bigint {
  if (isWholeSpelling(cell) || Number.isSafeInteger(cell)) return BigInt(cell as bigint);
  return Number.isInteger(cell) ? overflow(column, "64 bits") : misfit(cell, column, "bigint");
}

/** Adding 0 turns -0, which only some engines keep, into 0. */
export function readReal(cell: unknown, column: string): number {
  return typeof cell === "number" || typeof cell === "bigint" ? Number(cell) + 0 : misfit(cell, column, "real");
}

/** A stored Infinity is data, but a computed one is how SQLite overflows. */
export function readFinite(cell: unknown, column: string): number {
  const value = readReal(cell, column);
  return Number.isFinite(value) ? value : overflow(column, "the range of a real");
}

/** Pads to `scale` digits after the point. With no scale known, there are no trailing zeros. */
export function readDecimal(cell: unknown, column: string, scale?: number): string {
  const spelling = typeof cell === "object" ? "" : String(cell);
  const [, sign, whole, fraction = ""] = /^(-?)(?=\.?\d)0*(\d*)\.?(\d*?)0*$/.exec(spelling) ?? [];
  if (whole === undefined) return misfit(cell, column, "decimal");
  if (fraction.length > (scale ?? Infinity)) {
    return misfit(cell, column, `decimal with ${scale} digits after the point`);
  }
  const digits = fraction.padEnd(scale ?? 0, "0");
  return (whole || fraction ? sign : "") + (whole || "0") + (digits && `.${digits}`);
}

export function readBoolean(cell: unknown, column: string): boolean {
  if (cell === 1 || cell === true || cell === 1n) return true;
  return cell === 0 || cell === false || cell === 0n ? false : misfit(cell, column, "boolean");
}

/** A driver that parses dates must give midnight in UTC. */
export function readDate(cell: unknown, column: string): string {
  const text =
    typeof cell === "object" && isA(cell, "Date") ? (cell as Date).toJSON()?.replace("T00:00:00.000Z", "") : cell;
  return typeof text === "string" && isCalendarDate(text) ? text : misfit(cell, column, "date");
}

export function readTimestamp(cell: unknown, column: string): Date {
  if (isA(cell, "Date") && !Number.isNaN((cell as Date).getTime())) return cell as Date;
  return (typeof cell === "string" && parseTimestamp(cell)) || misfit(cell, column, "timestamp");
}

export const readEnum = <Label extends string>(cell: unknown, column: string, labels: readonly Label[]): Label =>
  labels.includes(cell as Label) ? (cell as Label) : misfit(cell, column, `enumOf(${labels.join(", ")})`);

/** Every dialect returns JSON as text. SQLite stores a bare number in a JSON column as a number. */
export function readJson<Parsed = unknown>(cell: unknown, column: string): Parsed {
  try {
    return JSON.parse(typeof cell === "object" ? "" : String(cell)) as Parsed;
  } catch {
    return misfit(cell, column, "json");
  }
}

export const readBytes = (cell: unknown, column: string): Uint8Array =>
  isA(cell, "Uint8Array") ? new Uint8Array(cell as Uint8Array) : misfit(cell, column, "bytes");
