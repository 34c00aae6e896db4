import type { ScalarName } from "../../plan/expr.js";
import { asDecimalType, isTextual } from "../../plan/types.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { WHITESPACE } from "../../sql/regex.js";
import { atom, fn, sql, type Sql } from "../../sql/text.js";
import { named } from "../standard.js";
import { dateText } from "./dates.js";
import { plainReplacement, textPattern } from "./patterns.js";
import { capped, cast, decimalType, quoted } from "./types.js";

const NUMBER = quoted(String.raw`^ *[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]{1,2})? *\z`);
const SPACES = atom(`'${WHITESPACE.map((point) => `\\u${point.toString(16).padStart(4, "0")}`).join("")}'`);

const withoutZeros = (text: Sql): Sql => sql`REGEXP_REPLACE(${text}, '([.][0-9]*[1-9])0+$|[.]0+$', '$1')`;

/** Spark's type may have another scale than ours. */
function decimalText(x: Operand): Sql {
  const { scale } = asDecimalType(x.type);
  return scale === undefined ? withoutZeros(cast(x, "STRING")) : cast(cast(x, decimalType(scale)), "STRING");
}

/** To 15 digits. JavaScript writes an exponent below 1e-6 and from 1e21 on. FORMAT_STRING would round twice. */
function realText(x: Sql): Sql {
  const short = sql`FORMAT_NUMBER(${x}, '0.##############E0')`;
  const plain = withoutZeros(cast(cast(short, decimalType(20)), "STRING"));
  const large = cast(cast(short, decimalType(0)), "STRING");
  const special = sql`REPLACE(REPLACE(REPLACE(${short}, 'E-', 'e-'), 'E', 'e+'), '∞', 'Infinity')`;
  return sql`CASE WHEN ${short} RLIKE 'E(-[1-6]|[0-9]|1[0-4])$' THEN ${plain} WHEN ${short} RLIKE 'E(1.|20)$' THEN ${large} ELSE ${special} END`;
}

function toText(x: Operand): Sql {
  const { kind } = x.type;
  if (kind === "date" || kind === "timestamp") return dateText(x);
  if (kind === "decimal") return decimalText(x);
  if (kind === "real") return realText(x);
  return isTextual(x.type) ? x : cast(x, "STRING");
}

/** A cast alone also takes "1d", "0x1p3" and "inf". */
const ifNumber = (x: Sql, value: Sql): Sql => sql`CASE WHEN ${x} RLIKE ${NUMBER} THEN ${value} END`;

function parseInteger(x: Operand): Sql {
  const cut = cast(sql`REGEXP_REPLACE(TRIM(${x}), '[.].*', '.0')`, decimalType(0));
  const scaled = cast(sql`TRIM(${x})`, decimalType(19));
  return ifNumber(x, sql`IF(${x} ILIKE '%e%', ${cast(scaled, "BIGINT")}, ${cast(cut, "BIGINT")})`);
}

export const text = {
  toText,
  parseReal: (x) => ifNumber(x, cast(x, "DOUBLE")),
  parseInteger,
  parseDigits: (x) => cast(x, "BIGINT"),
  position: named("INSTR"),
  startsWith: named("STARTSWITH"),
  endsWith: named("ENDSWITH"),
  substring: (x, ...counts) => fn("SUBSTRING", x, ...counts.map((count) => capped(count))),
  trim: (x) => fn("BTRIM", x, SPACES),
  trimStart: (x) => sql`TRIM(LEADING ${SPACES} FROM ${x})`,
  trimEnd: (x) => sql`TRIM(TRAILING ${SPACES} FROM ${x})`,
  upper: named("UPPER"),
  lower: named("LOWER"),
  // Under the default collation, only a space ends a word.
  titleCase: (x) => sql`COLLATE(INITCAP(COLLATE(${x}, 'UNICODE')), 'UTF8_BINARY')`,
  split: (x, separator) => fn("SPLIT", x, textPattern(separator)),
  characters: (x) => sql`REGEXP_EXTRACT_ALL(${x}, '(?s).', 0)`,
  // An empty pattern would also match between the halves of a surrogate pair.
  interleave: (x, separator) =>
    sql`CONCAT(REGEXP_REPLACE(${x}, '(?s).', ${plainReplacement(separator)} || '$0'), ${separator})`,
  repeat: (x, count) => fn("REPEAT", x, capped(count)),
} satisfies Partial<Record<ScalarName, Spelling>>;
