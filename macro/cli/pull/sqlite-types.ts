// A column's type is only a hint in SQLite. Where the hint leaves the stored form open, some of the values decide.
import { SCALAR_KINDS } from "../../../runtime/contract/column-types.js";
import { SQLITE_TYPES } from "../../../runtime/contract/type-names.js";
import { type FoundType, type TypeSpec, WHOLE_NUMBER_FITS } from "./catalog.js";

export interface SqliteColumn {
  readonly databaseType: string;
  readonly defaultSql: string | null;
  /** Those of a CHECK that lists them. */
  readonly labels: readonly string[] | undefined;
  /** Some of its values that are not null. */
  sample(): Promise<unknown[]>;
}

const TEXT_FITS = ["text", "enum", "uuid", "date", "timestamp", "withoutZone", "json", "decimal"];
const INTEGER_FITS = [...WHOLE_NUMBER_FITS, "boolean"];
const ANY_FITS = [...TEXT_FITS, ...INTEGER_FITS, "real", "bytes"];

/** The names that copyTo gives. */
const OWN = new Map<string, TypeSpec>([
  ...SCALAR_KINDS.filter((type) => type !== "decimal" && SQLITE_TYPES[type].endsWith("_TEXT")).map(
    (type) => [SQLITE_TYPES[type], { type }] as const,
  ),
  ["DATETIME_TEXT", { type: "timestamp", storedAs: "withoutZone" }],
  ["UNIX_SECONDS_INT", { type: "timestamp", storedAs: "unixSeconds" }],
  ["UNIX_MILLIS_INT", { type: "timestamp", storedAs: "unixMillis" }],
]);

/** As seconds this is the year 5138, and as milliseconds 1973. */
const LEAST_MILLIS = 1e11;

/** The digits that are sure to last in a column that SQLite takes for numeric. */
const REAL_DIGITS = 15;
const INTEGER_DIGITS = 18;

const allMatch = (values: unknown[], pattern: RegExp): boolean =>
  values.every((value) => typeof value === "string" && pattern.test(value));

function byValues(values: unknown[], flag: string): FoundType {
  const all = (test: (value: unknown) => boolean): boolean => values.length > 0 && values.every(test);
  const isNumber = (value: unknown): boolean => typeof value === "number";
  const type = all(Number.isInteger) ? "integer" : all(isNumber) ? "real" : all(Buffer.isBuffer) ? "bytes" : "text";
  return { spec: { type }, alsoFits: ANY_FITS, flag };
}

function timeOf(name: string, values: unknown[], defaultSql: string | null): FoundType {
  const stored = (storedAs?: TypeSpec["storedAs"]): TypeSpec => ({ type: "timestamp", storedAs });
  if (!values.length) {
    if (name === "DATE") return { spec: { type: "date" }, alsoFits: ANY_FITS };
    if (/^(current_timestamp$|datetime\()/i.test(defaultSql ?? "")) return { spec: stored("withoutZone") };
    return { spec: stored(), alsoFits: ANY_FITS, flag: "it has no values to show its form. See storedAs()" };
  }
  if (allMatch(values, /^\d{4}-\d\d-\d\d$/)) return { spec: { type: "date" }, alsoFits: ["text"] };
  if (allMatch(values, /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/)) return { spec: stored(), alsoFits: ["text"] };
  // Django, Rails and SQLAlchemy write microseconds.
  if (allMatch(values, /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d{3}|\.\d{6})?$/)) {
    return { spec: stored("withoutZone"), alsoFits: ["text"] };
  }
  if (!values.every(Number.isInteger)) return byValues(values, "its values are in no one form that timestamp() takes");
  const unit = (values as number[]).some((value) => Math.abs(value) >= LEAST_MILLIS) ? "unixMillis" : "unixSeconds";
  return { spec: stored(unit), alsoFits: WHOLE_NUMBER_FITS, flag: "the unit is guessed from the size of its values" };
}

export async function typeOfSqlite({ databaseType, defaultSql, labels, sample }: SqliteColumn): Promise<FoundType> {
  const name = databaseType.toUpperCase().replace(/\s*\(.*/s, "");
  const [precision, scale = 0] = (databaseType.match(/\d+/g) ?? []).map(Number);
  const own = OWN.get(name);
  if (own) return { spec: own };
  if (/^(DECIMAL(_TEXT)?|NUMERIC)$/.test(name) && precision && scale <= precision) {
    const spec = { type: "decimal", precision, scale } as const;
    if (name === "DECIMAL_TEXT") return { spec, alsoFits: [] };
    if (precision <= (scale ? REAL_DIGITS : INTEGER_DIGITS)) return { spec, alsoFits: ["real"] };
    const flag = `SQLite rounds a value of this type past ${REAL_DIGITS} digits. Only a TEXT column keeps them all`;
    return { spec, alsoFits: ["real"], flag };
  }
  if (/^(DECIMAL|NUMERIC|NUMBER)$/.test(name)) {
    return { spec: { type: "real" }, alsoFits: [...INTEGER_FITS, "decimal"] };
  }
  if (/^(DATE|DATETIME|TIMESTAMP\w*)\b/.test(name)) return timeOf(name, await sample(), defaultSql);
  if (/^BOOL(EAN)?$/.test(name)) {
    const values = await sample();
    if (values.every((value) => value === 0 || value === 1)) {
      return { spec: { type: "boolean" }, alsoFits: ["integer"] };
    }
    return byValues(values, "it holds values other than 0 and 1");
  }
  if (name === "JSON") return { spec: { type: "json" }, alsoFits: ["text"] };
  if (name === "UUID" && allMatch(await sample(), /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/)) {
    return { spec: { type: "uuid" }, alsoFits: ["text"] };
  }
  if (/BIG ?INT|INT8/.test(name)) return { spec: { type: "bigint" }, alsoFits: INTEGER_FITS };
  if (/\b(TINY|SMALL|MEDIUM)?INT(EGER|\d)?\b/.test(name)) return { spec: { type: "integer" }, alsoFits: INTEGER_FITS };
  if (/CHAR|CLOB|TEXT/.test(name)) {
    return labels
      ? { spec: { type: "enum", labels }, alsoFits: ["text"] }
      : { spec: { type: "text" }, alsoFits: TEXT_FITS };
  }
  if (/REAL|FLOA|DOUB/.test(name)) return { spec: { type: "real" } };
  if (name === "BLOB") {
    // A view reports BLOB for a column of a table that has no type.
    const values = await sample();
    if (values.every(Buffer.isBuffer)) return { spec: { type: "bytes" }, alsoFits: ANY_FITS };
  }
  const reason = name ? "the type is unknown to tidychain" : "it has no type";
  return byValues(await sample(), `${reason}, so this is guessed from its values`);
}
