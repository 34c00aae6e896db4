// Each check takes a value from the application and returns the form that drivers bind, or throws.
// What it returns is a copy, so changing a list or a Date later cannot change a chain.
import { fail, kindOf, TidychainError } from "../contract/errors.js";
import { isCalendarDate, isUuid } from "../contract/spellings.js";
import type { Scalar } from "../contract/statement.js";

/** `label` says where the value came from, such as `!!min (src/app.ts:3:20)`. */
export type Check<Checked = Scalar> = (value: unknown, label: string) => Checked;

export function refuse(value: unknown, label: string, wanted: string): never {
  const advice = value === null ? " To let a chain take null, write nullable(!!value) or isSame(column, !!value)." : "";
  fail("BAD_VALUE", `${label} must be ${wanted}; got ${kindOf(value)}.${advice}`);
}

export const checkText: Check<string> = (value, label) =>
  typeof value !== "string"
    ? refuse(value, label, "a string")
    : value.isWellFormed()
      ? value
      : refuse(value, label, "text with no lone surrogate, which no database can store");

export const checkUuid: Check<string> = (value, label) =>
  typeof value === "string" && isUuid(value)
    ? value.toLowerCase()
    : refuse(value, label, "a UUID in the form 123e4567-e89b-12d3-a456-426614174000");

export const checkReal: Check<number> = (value, label) =>
  typeof value === "number" && !Number.isNaN(value) ? value : refuse(value, label, "a number");

export const checkInteger: Check<number> = (value, label) =>
  Number.isSafeInteger(value) ? (value as number) : refuse(value, label, "a whole number within ±2^53");

export const checkCount: Check<number> = (value, label) =>
  Number.isSafeInteger(value) && (value as number) >= 0
    ? (value as number)
    : refuse(value, label, "a whole number, 0 or more");

export const checkPosition: Check<number> = (value, label) =>
  Number.isSafeInteger(value) && (value as number) >= 1
    ? (value as number)
    : refuse(value, label, "a whole number, 1 or more");

export const checkShare: Check<number> = (value, label) =>
  typeof value === "number" && value >= 0 && value <= 1 ? value : refuse(value, label, "a number from 0 to 1");

export const checkBigint: Check<bigint> = (value, label) =>
  (typeof value === "bigint" && BigInt.asIntN(64, value) === value) || Number.isSafeInteger(value)
    ? BigInt(value as bigint | number)
    : refuse(value, label, "a bigint that fits 64 bits");

/** For comparing with a bigint, where a fraction makes sense too. */
export const checkBigintOrFraction: Check<bigint | number> = (value, label) =>
  typeof value === "number" && Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : checkBigint(value, label);

export const checkDecimal: Check<string> = (value, label) => {
  const spelling = typeof value === "number" || typeof value === "bigint" ? String(value) : value;
  const match = typeof spelling === "string" && /^(?:\+|(-))?(?=\.?\d)0*(\d*)\.?(\d*?)0*$/.exec(spelling);
  if (!match) return refuse(value, label, 'a decimal in a string, such as "19.99"');
  const digits = (match[2] || "0") + (match[3] ? `.${match[3]}` : "");
  return match[1] && digits !== "0" ? `-${digits}` : digits;
};

/** For storing: pads to the scale, and refuses what the column would round. */
export const checkStoredDecimal =
  (precision: number, scale: number): Check<string> =>
  (value, label) => {
    const [whole = "", fraction = ""] = checkDecimal(value, label).split(".");
    if (fraction.length > scale || whole.replace(/^-?0?/, "").length > precision - scale) {
      refuse(value, label, `a decimal with at most ${precision - scale} digits before the point and ${scale} after`);
    }
    return scale ? `${whole}.${fraction.padEnd(scale, "0")}` : whole;
  };

export const checkBoolean: Check<boolean> = (value, label) =>
  typeof value === "boolean" ? value : refuse(value, label, "true or false");

export const checkDate: Check<string> = (value, label) =>
  typeof value === "string" && isCalendarDate(value) ? value : refuse(value, label, 'a date in the form "YYYY-MM-DD"');

// Tags and not `instanceof`, as Jest runs the application in a realm of its own.
export const isA = (value: unknown, tag: string): boolean =>
  Object.prototype.toString.call(value) === `[object ${tag}]`;

export const checkTimestamp: Check<string> = (value, label) => {
  const year = isA(value, "Date") ? (value as Date).getUTCFullYear() : 0;
  return year >= 1 && year <= 9999
    ? (value as Date).toISOString()
    : refuse(value, label, "a valid Date in the years 1 to 9999");
};

export const checkJson: Check<string> = (value, label) => {
  const wanted = "a value that JSON can hold (no NaN, Infinity, bigint, Map, Set or cycle)";
  const keep = (_key: string, part: unknown): unknown =>
    (typeof part === "number" && !Number.isFinite(part)) || isA(part, "Map") || isA(part, "Set")
      ? refuse(part, label, wanted)
      : part;
  try {
    return (value !== null && JSON.stringify(value, keep)) || refuse(value, label, wanted);
  } catch (error) {
    if (error instanceof TidychainError) throw error;
    return refuse(value, label, wanted);
  }
};

export const checkBytes: Check<Uint8Array> = (value, label) =>
  isA(value, "Uint8Array") ? new Uint8Array(value as Uint8Array) : refuse(value, label, "a Uint8Array");

/** The position of the value among `keys`. */
export const checkKey =
  (keys: readonly string[]): Check<number> =>
  (value, label) => {
    const index = keys.indexOf(value as string);
    return index >= 0 ? index : refuse(value, label, `one of ${keys.map((key) => JSON.stringify(key)).join(", ")}`);
  };

export const checkEnum = (labels: readonly string[]): Check<string> => {
  const position = checkKey(labels);
  return (value, label) => labels[position(value, label)] as string;
};

export const orNull =
  (check: Check): Check =>
  (value, label) =>
    value === null ? null : check(value, label);

export const checkList =
  (check: Check): Check<Scalar[]> =>
  (value, label) => {
    if (!Array.isArray(value) && !isA(value, "Set")) refuse(value, label, "an array");
    const itemLabel = `Each item of ${label}`;
    return Array.from(value as Iterable<unknown>, (item) => check(item, itemLabel));
  };

/** 1 if the value, or every item of the list, is whole. Postgres needs to know, to compare through an index. */
export const isWhole = (value: unknown): number =>
  +(Array.isArray(value) ? value.every(isWhole) : typeof value === "bigint" || Number.isSafeInteger(value ?? 0));

const KINDS = ["string", "whole", "number", "boolean", "bigint", "Date", "Uint8Array"];

/** For a hole in raw SQL, where nothing gives a value its type: which kind it is, in the order of `KINDS`. */
export const checkKind: Check<number> = (value, label) => {
  const kind = Number.isSafeInteger(value) ? 1 : KINDS.findIndex((name) => typeof value === name || isA(value, name));
  return kind >= 0 ? kind : refuse(value, label, "a string, number, boolean, bigint, Date or Uint8Array");
};

export const checkAny: Check = (value, label) =>
  [checkText, checkInteger, checkReal, checkBoolean, checkBigint, checkTimestamp, checkBytes][checkKind(value, label)]!(
    value,
    label,
  );
