// Columns mostly have a collation that ignores case, accents and trailing spaces. These functions must not.
import type { ScalarName } from "../../plan/expr.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { type RegexFlavor, translateRegex, WHITESPACE } from "../../sql/regex.js";
import { at, atom, fn, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { constantOf, isConstant, named } from "../standard.js";
import { cast, quotedText, WIDEST_DECIMAL } from "./types.js";

/** What PCRE (MariaDB) and ICU (MySQL) have in common. */
const REGEX: RegexFlavor = {
  escape: (point) => `\\x{${point.toString(16)}}`,
  startOfText: "\\A",
  endOfText: "\\z",
  lookaround: true,
  backreferences: true,
  maxRepeat: 65_535,
};

const SPACES = `[${WHITESPACE.map(REGEX.escape).join("")}]+`;
const OUTER_SPACES = quotedText(`\\A${SPACES}|${SPACES}\\z`);
const NUMBER = quotedText("\\A *[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]{1,2})? *\\z");
const FINAL_SIGMA = quotedText("(?<=[\\p{Lu}\\p{Ll}\\p{Lt}])Σ(?![\\p{Lu}\\p{Ll}\\p{Lt}])");
/** The Latin letters whose capitals are longer than they are. */
const EXPANDING = [..."ßŉǰﬀﬁﬂﬃﬄﬅﬆ"];

/** In the session's collation, which the driver has made exact, and which constants have already. */
const exact = (x: Operand): Sql => (isConstant(x) ? x : cast(x, "CHAR"));

const replaced = (text: Sql, search: string, replacement: string): Sql =>
  fn("REPLACE", text, quotedText(search), quotedText(replacement));

/** The binary collations know the cases of fewer letters. */
const caseMapped = (name: string, text: Sql): Sql =>
  cast(fn(name, sql`${text} COLLATE utf8mb4_unicode_520_ci`), "CHAR");

const ifNumber = (x: Operand, value: Sql): Sql => sql`CASE WHEN ${exact(x)} REGEXP ${NUMBER} THEN ${value} END`;

export const text = {
  concat: named("CONCAT"),
  length: named("CHAR_LENGTH"),
  position: (x, part) => fn("INSTR", exact(x), exact(part)),
  startsWith: (x, part) => infix("=", LEVEL.compare, fn("INSTR", exact(x), exact(part)), atom("1")),
  endsWith: (x, part) => infix("=", LEVEL.compare, sql`RIGHT(${exact(x)}, CHAR_LENGTH(${part}))`, exact(part)),
  substring: named("SUBSTRING"),
  trim: (x) => fn("REGEXP_REPLACE", exact(x), OUTER_SPACES, quotedText("")),
  upper: (x) =>
    caseMapped(
      "UPPER",
      EXPANDING.reduce((inner, letter) => replaced(inner, letter, letter.toUpperCase()), exact(x)),
    ),
  lower: (x) =>
    caseMapped("LOWER", replaced(fn("REGEXP_REPLACE", exact(x), FINAL_SIGMA, quotedText("ς")), "İ", "İ".toLowerCase())),
  replace(x, search, replacement) {
    // MySQL cuts the result to fit a replacement that is one character shorter. The trimmed space counts as that one.
    const result = sql`REPLACE(${exact(x)}, ${exact(search)}, CONCAT(${exact(replacement)}, TRIM(' ')))`;
    // MariaDB looks at the replacement only once it has found something to replace.
    return replacement.expr.nullable ? sql`CASE WHEN ${replacement} IS NOT NULL THEN ${result} END` : result;
  },
  interleave(x, separator) {
    const match = sql`IF(VERSION() LIKE '%MariaDB%', ${quotedText("\\1")}, '$1')`;
    const plain = replaced(replaced(exact(separator), "\\", "\\\\"), "$", "\\$");
    return sql`CONCAT(${exact(separator)}, REGEXP_REPLACE(${exact(x)}, '(?s)(.)', CONCAT(${match}, ${plain})))`;
  },
  repeat: named("REPEAT"),
  regexTest(x, pattern, flags) {
    const translated = translateRegex(constantOf(pattern) as string, constantOf(flags) as string, REGEX);
    return at(LEVEL.compare, sql`${exact(x)} REGEXP ${quotedText(translated)}`);
  },
  parseInteger: (x) => ifNumber(x, sql`${cast(fn("TRIM", x), WIDEST_DECIMAL)} DIV 1`),
  parseReal: (x) => ifNumber(x, cast(fn("TRIM", x), "DOUBLE")),
} satisfies Partial<Record<ScalarName, Spelling>>;
