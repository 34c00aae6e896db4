import type { ScalarName } from "../../plan/expr.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { WHITESPACE } from "../../sql/regex.js";
import { atom, fn, pieces, sql, type Sql } from "../../sql/text.js";
import { DIGRAPHS, STARTS_WORD, WORD_OR_CHARACTER } from "../patterns.js";
import { constantOf, named, passingNulls } from "../standard.js";
import { dateText } from "./dates.js";
import { decimalText } from "./decimals.js";
import { cast, quotedText } from "./types.js";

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

/** DuckDB has no INITCAP. A symbol such as "ⓐ" has a capital too, but is no word. */
function titleCase(x: Sql): Sql {
  const each = (list: Sql, name: string, body: Sql): Sql =>
    fn("LIST_TRANSFORM", list, pieces([`lambda ${name}: `, body]));
  const first = sql`TRANSLATE(tc_capital[1], '${DIGRAPHS.capitals}', '${DIGRAPHS.titles}') || LOWER(tc_capital[2:])`;
  const capital = each(sql`[${upper(atom("tc_word[1]"))}]`, "tc_capital", first);
  const others = sql`SUBSTRING(${lower(atom("tc_word"))}, IF(tc_word[1] = 'İ', 3, 2))`;
  const word = sql`IF(REGEXP_MATCHES(tc_word, ${quotedText(STARTS_WORD)}), ${capital}[1] || ${others}, tc_word)`;
  const words = each(fn("REGEXP_EXTRACT_ALL", x, quotedText(WORD_OR_CHARACTER)), "tc_word", word);
  return sql`ARRAY_TO_STRING(${words}, '')`;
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
  parseDigits: (x) => cast(x, "BIGINT"),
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
  trimStart: (x) => sql`LTRIM(${x}, '"${SPACES}"' ->> '$')`,
  trimEnd: (x) => sql`RTRIM(${x}, '"${SPACES}"' ->> '$')`,
  split: passingNulls(named("STRING_SPLIT")),
  characters: (x) => sql`REGEXP_EXTRACT_ALL(${x}, '(?s).')`,
  titleCase,
  upper,
  lower,
  interleave: (x, separator) => sql`REGEXP_REPLACE(${x}, '', REPLACE(${separator}, '\\', '\\\\'), 'g')`,
  repeat: named("REPEAT"),
} satisfies Partial<Record<ScalarName, Spelling>>;
