import { type FoundType, WHOLE_NUMBER_FITS } from "./catalog.js";

const TEXT: FoundType = { spec: { type: "text" }, alsoFits: ["enum", "uuid", "json"] };
const INTEGER: FoundType = { spec: { type: "integer" }, alsoFits: WHOLE_NUMBER_FITS };
const BIGINT: FoundType = { spec: { type: "bigint" }, alsoFits: WHOLE_NUMBER_FITS };
const TIMESTAMP: FoundType = { spec: { type: "timestamp" }, alsoFits: ["withoutZone"] };

/** By `COLUMN_TYPE`. The first that matches counts. */
const KNOWN: readonly (readonly [RegExp, FoundType])[] = [
  [/^(tinyint|bit)\(1\)/, { spec: { type: "boolean" }, alsoFits: ["integer"] }],
  [/^tinyint/, { ...INTEGER, alsoFits: [...WHOLE_NUMBER_FITS, "boolean"] }],
  [/^((small|medium)?int|year)/, INTEGER],
  [/^(bigint|bit)/, BIGINT],
  [/^double/, { spec: { type: "real" } }],
  [
    /^float/,
    { spec: { type: "real" }, flag: "it has single precision, so a calculation takes a stored 0.1 for 0.10000000149" },
  ],
  [/^date$/, { spec: { type: "date" } }],
  [/^timestamp/, TIMESTAMP],
  [/^datetime/, { ...TIMESTAMP, spec: { type: "timestamp", storedAs: "withoutZone" }, alsoFits: ["timestamp"] }],
  [/^uuid/, { spec: { type: "uuid" }, alsoFits: ["text"] }],
  [/^json/, { spec: { type: "json" } }],
  [/^((var)?char|(tiny|medium|long)?text)/, TEXT],
  [/^((var)?binary|(tiny|medium|long)?blob)/, { spec: { type: "bytes" } }],
];

const ESCAPES: Readonly<Record<string, string>> = { 0: "\0", n: "\n", r: "\r", Z: "\x1a" };
const LITERAL = /'(?:[^'\\]|\\.|'')*'/gs;

const labelsIn = (list: string): string[] =>
  (list.match(LITERAL) ?? []).map((quoted) =>
    quoted.slice(1, -1).replace(/\\(.)|''/gs, (_, char: string = "'") => ESCAPES[char] ?? char),
  );

/** `checks` are those of the column's table, with this column's quoted name replaced by `$`. */
export function typeOfMysql(columnType: string, checks: readonly string[]): FoundType {
  if (columnType.startsWith("enum(")) return { spec: { type: "enum", labels: labelsIn(columnType) }, alsoFits: [] };
  const [, precision, scale] = /^decimal\((\d+),(\d+)\)/.exec(columnType) ?? [];
  if (precision) return { spec: { type: "decimal", precision: Number(precision), scale: Number(scale) } };
  const known = KNOWN.find(([pattern]) => pattern.test(columnType))?.[1];
  if (!known) {
    return { spec: { type: "text" }, flag: "the type is unknown to tidychain. It is read as MySQL spells it" };
  }
  if (known !== TEXT) return known;
  // MariaDB's JSON is text with this check.
  if (checks.includes("json_valid($)")) return { spec: { type: "json" }, alsoFits: ["text"] };
  const listed = checks.find((check) => /^\$ (= \?|in \(\?(,\?)*\))$/.test(check.replace(LITERAL, "?")));
  return listed ? { spec: { type: "enum", labels: labelsIn(listed) }, alsoFits: ["text"] } : known;
}
