// The SQL casts each value to its type. Lists and rows go as JSON.
import { fail } from "../../contract/errors.js";
import type { Request } from "../../contract/request.js";
import type { SlotType, Value } from "../../contract/statement.js";
import { toHex } from "../hex.js";

const MAX_DIGITS = 38;

/** No cast suits every decimal, so one is bound with its own digits: `value` is the number times 10 to the `scale`. */
export interface DecimalParam {
  readonly width: number;
  readonly scale: number;
  readonly value: bigint;
}

export type Param = null | boolean | number | bigint | string | Uint8Array | DecimalParam;

function jsonCell(_key: string, cell: unknown): unknown {
  if (typeof cell === "bigint" || cell === Infinity || cell === -Infinity) return String(cell);
  return ArrayBuffer.isView(cell) ? toHex(cell as Uint8Array) : cell;
}

const isPlain = (item: unknown): boolean =>
  typeof item === "string" || typeof item === "boolean" || item === null || Number.isFinite(item);

/** A replacer makes JSON.stringify several times slower. */
const json = (items: readonly unknown[]): string => JSON.stringify(items, items.every(isPlain) ? undefined : jsonCell);

function decimalOf(spelling: string): DecimalParam {
  const [whole = "", fraction = ""] = spelling.split(".");
  const width = Math.max(whole.replace(/^-?0?/, "").length + fraction.length, 1);
  if (width > MAX_DIGITS) fail("OVERFLOW", `Overflow: a decimal has at most ${MAX_DIGITS} digits on DuckDB.`);
  return { width, scale: fraction.length, value: BigInt(whole + fraction) };
}

function paramOf(value: Value | undefined, type?: SlotType): Param {
  if (Array.isArray(value)) return json(value);
  if (typeof value === "string" && type === "decimal") return decimalOf(value);
  return Number.isSafeInteger(value) ? BigInt(value as number) : ((value ?? null) as Param);
}

export const paramsOf = ({ statement, values }: Request): Param[] =>
  statement.slots.map((slot) => paramOf(values[slot], statement.types?.[slot]));
