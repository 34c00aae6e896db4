import type { DuckDBDecimalValue, DuckDBPreparedStatement } from "@duckdb/node-api";
import type { Value } from "../../contract/statement.js";
import { fail } from "../../contract/errors.js";
import type { Request } from "../../contract/request.js";

const MAX_DIGITS = 38;

function jsonCell(_key: string, cell: unknown): unknown {
  if (typeof cell === "bigint" || cell === Infinity || cell === -Infinity) return String(cell);
  return ArrayBuffer.isView(cell) ? Buffer.from(cell as Uint8Array).toString("hex") : cell;
}

const isPlain = (item: unknown): boolean =>
  typeof item === "string" || typeof item === "boolean" || item === null || Number.isFinite(item);

/** A replacer makes JSON.stringify several times slower. */
const json = (items: readonly unknown[]): string => JSON.stringify(items, items.every(isPlain) ? undefined : jsonCell);

function decimalOf(spelling: string): DuckDBDecimalValue {
  const [whole = "", fraction = ""] = spelling.split(".");
  const width = Math.max(whole.replace(/^-?0?/, "").length + fraction.length, 1);
  if (width > MAX_DIGITS) fail("OVERFLOW", `Overflow: a decimal has at most ${MAX_DIGITS} digits on DuckDB.`);
  return { width, scale: fraction.length, value: BigInt(whole + fraction) } as DuckDBDecimalValue;
}

function bindOne(statement: DuckDBPreparedStatement, position: number, value: Value | undefined, text: string): void {
  if (value === null || value === undefined) statement.bindNull(position);
  else if (typeof value === "boolean") statement.bindBoolean(position, value);
  else if (typeof value === "bigint" || Number.isSafeInteger(value)) {
    statement.bindBigInt(position, BigInt(value as number));
  } else if (typeof value === "number") statement.bindDouble(position, value);
  else if (ArrayBuffer.isView(value)) statement.bindBlob(position, value);
  else if (typeof value === "object") statement.bindVarchar(position, json(value));
  else if (text.includes(`$${position} /* decimal */`)) statement.bindDecimal(position, decimalOf(value));
  else statement.bindVarchar(position, value);
}

/** The SQL casts each value to its type. Lists and rows go as JSON. */
export function bindAll(statement: DuckDBPreparedStatement, { text, slots, values }: Request): void {
  slots.forEach((slot, index) => bindOne(statement, index + 1, values[slot], text));
}
