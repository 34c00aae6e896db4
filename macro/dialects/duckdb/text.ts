import type { ScalarName } from "../../plan/expr.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { RE2_SYNTAX, type RegexFlavor, translateRegex, WHITESPACE } from "../../sql/regex.js";
import { fn, sql, type Sql } from "../../sql/text.js";
import { constantOf, named } from "../standard.js";
import { dateText } from "./dates.js";
import { decimalText } from "./decimals.js";
import { cast, quotedText } from "./types.js";

const RE2: RegexFlavor = {
  escape: (point) => (point > 32 && point < 127 ? `\\${String.fromCharCode(point)}` : `\\x{${point.toString(16)}}`),
  ...RE2_SYNTAX,
};

const NUMBER = "' *[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]{1,2})? *'";
const SPACES = WHITESPACE.map((point) => `\\u${point.toString(16).padStart(4, "0")}`).join("");
const LAST_LIGATURE = 0xfb17;

let expansions: Sql | undefined;

/** Each letter whose upper case is several letters, followed by those. */
function expandingLetters(): Sql {
  const letters = (): string[] => Array.from({ length: LAST_LIGATURE + 1 }, (_, point) => String.fromCharCode(point));
  return (expansions ??= quotedText(
    letters()
      .filter((letter) => letter.toUpperCase().length > 1)
      .map((letter) => letter + letter.toUpperCase())
      .join(" "),
  ));
}

/** UPPER maps one letter to one. In JavaScript "ß" becomes "SS", and a hundred rarer letters grow too. */
function upper(x: Sql): Sql {
  const step = "lambda tc_text, tc_pair: REPLACE(tc_text, tc_pair[1], tc_pair[2:])";
  const expanded = sql`LIST_REDUCE(STRING_SPLIT(${expandingLetters()}, ' '), ${step}, ${x})`;
  return sql`UPPER(CASE WHEN STRLEN(${x}) > LENGTH(${x}) AND REGEXP_MATCHES(${x}, '[ßŉǰΐΰևẖ-ẚὐ-ῼﬀ-ﬗ]') THEN ${expanded} ELSE ${x} END)`;
}

/** In JavaScript "İ" keeps its dot, and a sigma that ends a word has a form of its own. */
function lower(x: Sql): Sql {
  const [cased, ignored] = ["\\p{Lu}\\p{Ll}\\p{Lt}", "\\p{Mn}\\p{Me}\\p{Cf}\\p{Lm}\\p{Sk}''.:·’"];
  const finalSigma = `'([${cased}][${ignored}]*)Σ([${ignored}]*(?:$|[^${cased}${ignored}]))'`;
  const special = sql`REPLACE(REGEXP_REPLACE(${x}, ${finalSigma}, '\\1ς\\2', 'g'), 'İ', 'i' || CHR(775))`;
  return sql`LOWER(CASE WHEN STRLEN(${x}) > LENGTH(${x}) THEN ${special} ELSE ${x} END)`;
}

/** To 15 digits. JavaScript writes an exponent below 1e-6 and from 1e21 on, and %g below 1e-4 and from 1e15 on. */
function realText(x: Sql): Sql {
  const short = sql`PRINTF('%.15g', ${x}::DOUBLE + 0)`;
  const plain = sql`RTRIM(RTRIM(${short}::DECIMAL(38, 20)::VARCHAR, '0'), '.')`;
  const special = sql`REPLACE(REPLACE(${short}, 'e-0', 'e-'), 'inf', 'Infinity')`;
  const large = sql`${short}::DECIMAL(38, 0)::VARCHAR`;
  return sql`CASE WHEN REGEXP_MATCHES(${short}, 'e-0[56]$') THEN ${plain} WHEN REGEXP_MATCHES(${short}, 'e[+](1.|20)$') THEN ${large} ELSE ${special} END`;
}

function toText(x: Operand): Sql {
  const { kind } = x.type;
  if (kind === "date" || kind === "timestamp") return dateText(x);
  if (kind === "decimal") return decimalText(x);
  return kind === "real" ? realText(x) : kind === "enum" ? x : cast(x, "VARCHAR");
}

/** A cast alone also takes "1_000", "0x10" and "inf". */
const ifNumber = (x: Sql, value: Sql): Sql => sql`CASE WHEN REGEXP_FULL_MATCH(${x}, ${NUMBER}) THEN ${value} END`;

export const text = {
  toText,
  parseReal: (x) => ifNumber(x, cast(x, "DOUBLE")),
  parseInteger(x) {
    const cut = sql`REGEXP_REPLACE(TRIM(${x}), '[.].*', '.0')::DECIMAL(20, 0)`;
    const scaled = sql`TRUNC(TRIM(${x})::DECIMAL(38, 19))`;
    return cast(ifNumber(x, sql`CASE WHEN ${x} ILIKE '%e%' THEN ${scaled} ELSE ${cut} END`), "BIGINT");
  },
  position: named("STRPOS"),
  startsWith: named("STARTS_WITH"),
  endsWith: named("ENDS_WITH"),
  // SUBSTRING refuses counts past 32 bits.
  substring: (x, ...counts) =>
    fn(
      "SUBSTRING",
      x,
      ...counts.map((n) =>
        Number(constantOf(n)) < 2 ** 31 ? n : sql`CASE WHEN ${n} > 2147483647 THEN 2147483647 ELSE ${n} END`,
      ),
    ),
  trim: (x) => sql`TRIM(${x}, '"${SPACES}"' ->> '$')`,
  upper,
  lower,
  interleave: (x, separator) => sql`REGEXP_REPLACE(${x}, '', REPLACE(${separator}, '\\', '\\\\'), 'g')`,
  repeat: named("REPEAT"),
  regexTest: (x, pattern, flags) =>
    fn(
      "REGEXP_MATCHES",
      x,
      quotedText(translateRegex(constantOf(pattern) as string, constantOf(flags) as string, RE2)),
    ),
} satisfies Partial<Record<ScalarName, Spelling>>;
