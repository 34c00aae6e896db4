import { fail } from "../contract/errors.js";
import { Column } from "./column.js";

type Plain<Value> = Column<Value, false, false>;

/** As `NoInfer`, which would stay around the type in every hover. */
type Uninferred<Value> = [Value][Value extends unknown ? 0 : never];

/** Text, which compares and sorts by the column's collation. */
export const text = (): Plain<string> => new Column({ type: "text" });

/** A UUID, as lower-case text. */
export const uuid = (): Plain<string> => new Column({ type: "uuid" });

/** A whole number. Arithmetic is 64-bit, and a result past 2^53 is an error. */
export const integer = (): Plain<number> => new Column({ type: "integer" });

/** A whole number of 64 bits, as a `bigint`. */
export const bigint = (): Plain<bigint> => new Column({ type: "bigint" });

/** A floating-point number. */
export const real = (): Plain<number> => new Column({ type: "real" });

/**
 * An exact number of `precision` digits, `scale` of them after the point, as a string.
 *
 * @example
 * decimal(10, 2); // "19.90"
 */
export function decimal(precision: number, scale: number): Plain<string> {
  if (!Number.isInteger(precision) || !Number.isInteger(scale) || precision < 1 || scale < 0 || scale > precision) {
    fail(
      "BAD_SCHEMA",
      "decimal(precision, scale) takes whole numbers, with precision >= 1 and precision >= scale >= 0.",
    );
  }
  return new Column({ type: "decimal", precision, scale });
}

/** True or false, on every engine. */
export const boolean = (): Plain<boolean> => new Column({ type: "boolean" });

/** A day, as "YYYY-MM-DD". No time zone can shift it. */
export const date = (): Plain<string> => new Column({ type: "date" });

/** An instant, as a `Date`. Its parts are read in UTC. */
export const timestamp = (): Plain<Date> => new Column({ type: "timestamp" });

/**
 * One of a closed set of labels, which sort in the order given.
 *
 * @example
 * enumOf("low", "high"); // "low" | "high"
 */
export function enumOf<const Labels extends readonly string[]>(...labels: Labels): Plain<Labels[number]> {
  if (!labels.length || labels.some((label) => typeof label !== "string") || new Set(labels).size < labels.length) {
    fail("BAD_SCHEMA", 'enumOf() takes one or more different strings, as in enumOf("low", "high").');
  }
  return new Column({ type: "enum", labels });
}

/**
 * A JSON document. Its shape is taken on trust.
 *
 * @example
 * json<{ tags: string[] }>();
 */
export const json = <Value = unknown>(): Plain<Uninferred<Value>> => new Column({ type: "json" });

/** Binary data. */
export const bytes = (): Plain<Uint8Array> => new Column({ type: "bytes" });
