// Columns mostly have a collation that ignores case, accents and trailing spaces. These functions must not.
import type { ScalarName } from "../../plan/expr.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { type RegexFlavor, WHITESPACE } from "../../sql/regex.js";
import { atom, fn, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { isConstant, named } from "../standard.js";
import { cast, quotedText, WIDEST_DECIMAL } from "./types.js";

/** What PCRE (MariaDB) and ICU (MySQL) have in common. */
export const REGEX: RegexFlavor = {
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
export const exact = (x: Operand): Sql => (isConstant(x) ? x : cast(x, "CHAR"));

const replaced = (text: Sql, search: string, replacement: string): Sql =>
  fn("REPLACE", text, quotedText(search), quotedText(replacement));

/** A group in the replacement of REGEXP_REPLACE, which MariaDB and MySQL spell differently. */
export const groupReference = (group: number): Sql =>
  sql`IF(VERSION() LIKE '%MariaDB%', ${quotedText(`\\${group}`)}, '$${String(group)}')`;

/** Text for that replacement, in which nothing is special. */
export const plainReplacement = (text: Operand): Sql => replaced(replaced(exact(text), "\\", "\\\\"), "$", "\\$");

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
  trimStart: (x) => fn("REGEXP_REPLACE", exact(x), quotedText(`\\A${SPACES}`), quotedText("")),
  trimEnd: (x) => fn("REGEXP_REPLACE", exact(x), quotedText(`${SPACES}\\z`), quotedText("")),
  // A replacement cannot change the case of a group.
  titleCase: null,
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
    const replacement = fn("CONCAT", groupReference(1), plainReplacement(separator));
    return sql`CONCAT(${exact(separator)}, REGEXP_REPLACE(${exact(x)}, '(?s)(.)', ${replacement}))`;
  },
  repeat: named("REPEAT"),
  parseDigits: (x) => cast(x, "SIGNED"),
  parseInteger: (x) => ifNumber(x, sql`${cast(fn("TRIM", x), WIDEST_DECIMAL)} DIV 1`),
  parseReal: (x) => ifNumber(x, cast(fn("TRIM", x), "DOUBLE")),
} satisfies Partial<Record<ScalarName, Spelling | null>>;
