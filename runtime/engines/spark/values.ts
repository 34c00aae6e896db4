// The SQL casts each value but a decimal to its type. Lists and rows go as JSON, in which every scalar is text.
import { fail } from "../../contract/errors.js";
import type { Request } from "../../contract/request.js";
import { MAX_DIGITS } from "../../contract/spark.js";
import type { SlotType, Value } from "../../contract/statement.js";
import { toHex } from "../hex.js";

/** No cast suits every decimal, so one is bound with its own precision and scale. */
export interface DecimalParam {
  /** As in "-12.50". */
  readonly digits: string;
  readonly precision: number;
  readonly scale: number;
}

/** A whole number is a bigint, and a number is a DOUBLE. */
export type Param = null | boolean | number | bigint | string | Uint8Array | DecimalParam;

function spelled(item: Value | undefined): unknown {
  if (item === null || item === undefined) return null;
  if (Array.isArray(item)) return item.map(spelled);
  return ArrayBuffer.isView(item) ? toHex(item) : String(item);
}

function decimalOf(digits: string): DecimalParam {
  const [whole = "", fraction = ""] = digits.split(".");
  const precision = Math.max(whole.replace(/^-?0*/, "").length + fraction.length, 1);
  if (precision > MAX_DIGITS) fail("OVERFLOW", `Overflow: a decimal has at most ${MAX_DIGITS} digits on Spark.`);
  return { digits, precision, scale: fraction.length };
}

function paramOf(value: Value | undefined, type?: SlotType): Param {
  if (Array.isArray(value)) return JSON.stringify(spelled(value));
  if (typeof value === "string" && type === "decimal") return decimalOf(value);
  return Number.isSafeInteger(value) ? BigInt(value as number) : ((value ?? null) as Param);
}

export const paramsOf = ({ statement, values }: Request): Param[] =>
  statement.slots.map((slot) => paramOf(values[slot], statement.types?.[slot]));
