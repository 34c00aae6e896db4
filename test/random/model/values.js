// Values in the model. A decimal is a bigint count of 10^-12, a timestamp is milliseconds, and the rest are as in rows.
import { need } from "./skip.js";

export const UNIT = 10n ** 12n;
export const LEVELS = ["low", "mid", "high"];
/** From narrow to wide. */
export const NUMBERS = ["integer", "bigint", "decimal", "real"];

export function parseDecimal(text) {
  const [whole, fraction = ""] = text.split(".");
  return BigInt(whole + fraction.replace(/0+$/, "").padEnd(12, "0"));
}

export function spellDecimal(units) {
  const digits = String(units < 0n ? -units : units).padStart(13, "0");
  return `${units < 0n ? "-" : ""}${digits.slice(0, -12)}.${digits.slice(-12)}`.replace(/\.?0*$/, "");
}

/** Few values of each type, so that ties and matches are common. Reals are dyadic, so their sums are exact. */
export const SAMPLES = {
  integer: [0, 1, 2, 3, -1, -2, 5, -7, 12, 100],
  real: [0.5, 1, 0, -1.5, 2.5, 2, -0.25, 3.75, -3, 10.125],
  text: ["a", "b", "", "A", "ab", "a ", " b", "10", "-2", "é", "a%", "_", "it's", "\\", "😀a", "Zab", "2.5", "?$1"],
  boolean: [true, false],
  bigint: [0n, 1n, 2n, -3n, 10n, 4294967296n, 9007199254740993n, 9007199254740992n],
  decimal: ["0", "1", "0.1", "0.2", "-1.25", "2.5", "10", "9.99", "-0.05", "900719925474099.31"].map(parseDecimal),
  date: ["2020-01-31", "2020-02-29", "2021-01-03", "2020-12-31", "2021-03-01", "1969-12-31", "2024-12-30"],
  timestamp: [
    "2020-01-31T00:00:00.000Z",
    "2020-02-29T23:59:59.999Z",
    "2021-03-28T01:30:15.500Z",
    "2021-01-03T12:00:00.000Z",
    "1969-12-31T23:59:58.250Z",
  ].map(Date.parse),
  enum: LEVELS,
  uuid: [
    "00000000-0000-4000-8000-00000000000f",
    "a0000000-0000-4000-8000-000000000001",
    "10000000-ffff-4000-9000-000000000002",
  ],
};

export const TYPES = Object.keys(SAMPLES);

export const declaration = (type, nullable) =>
  ({ decimal: "decimal(18, 2)", enum: `enumOf("${LEVELS.join('", "')}")` })[type]?.concat(
    nullable ? ".nullable()" : "",
  ) ?? `${type}()${nullable ? ".nullable()" : ""}`;

export function toJavaScript(type, value) {
  if (value === null) return null;
  return type === "decimal" ? spellDecimal(value) : type === "timestamp" ? new Date(value) : value;
}

export function compare(type, a, b) {
  if (type === "text") return Buffer.compare(Buffer.from(a), Buffer.from(b));
  if (type === "enum") return LEVELS.indexOf(a) - LEVELS.indexOf(b);
  return a < b ? -1 : Number(a > b);
}

export function commonType(types) {
  if (types.every((type) => type === types[0])) return types[0];
  need(types.every((type) => NUMBERS.includes(type)));
  return NUMBERS.findLast((type) => types.includes(type));
}

export function widen(value, from, to) {
  if (value === null || from === to) return value;
  if (to === "real") return from === "decimal" ? Number(spellDecimal(value)) : Number(value);
  return BigInt(value) * (to === "decimal" ? UNIT : 1n);
}

const BOUNDS = { integer: 1e12, real: 1e6, bigint: 2n ** 62n, decimal: 10n ** 17n * UNIT };

/** Gives up a value that could overflow, or whose rounding errors could grow past the tolerance. */
export function bounded(type, value) {
  if (value === null || !(type in BOUNDS)) return value;
  need(value < BOUNDS[type] && value > -BOUNDS[type]);
  return value === 0 ? 0 : value;
}

export const isDyadic = (value) => value === null || Number.isInteger(value * 2 ** 12);
export const isClose = (a, b) => Math.abs(a - b) <= 1e-6 * Math.max(1, Math.abs(a));
