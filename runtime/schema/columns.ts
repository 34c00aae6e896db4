import { fail } from "../contract/errors.js";
import { Column, refuseModifiers, type ValueOf } from "./column.js";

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

/**
 * An object with these fields, each as exact as a column of its own.
 *
 * @example
 * struct({ city: text(), zip: integer().nullable() }); // { city: string; zip: number | null }
 */
export function struct<Fields extends Readonly<Record<string, Column>>>(
  fields: Fields,
): Plain<{ -readonly [Key in keyof Fields]: ValueOf<Fields[Key]> }> {
  const entries = Object.entries(fields ?? {});
  if (!entries.length || entries.some(([, field]) => !field?.spec)) {
    fail("BAD_SCHEMA", "struct() takes an object of one or more fields, as in struct({ city: text() }).");
  }
  for (const [name, { spec }] of entries) refuseModifiers(spec, `Field ${JSON.stringify(name)} of an object`);
  return new Column({ type: "struct", fields: Object.fromEntries(entries.map(([name, { spec }]) => [name, spec])) });
}
