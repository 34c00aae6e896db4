import type { ScalarName } from "../../plan/expr.js";
import { type Spelling, Unsupported } from "../../sql/dialect.js";
import { RE2_SYNTAX, type RegexFlavor, translateRegex } from "../../sql/regex.js";
import { refuseEmptyMatches, translateSearch } from "../../sql/regex-search.js";
import { atom, fn, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { isGlobal, replacementOf, requestOf } from "../patterns.js";
import { type PatternTest, withPattern } from "../quick-regex.js";
import { constantOf } from "../standard.js";
import { quotedText } from "./types.js";

const RE2: RegexFlavor = {
  escape: (point) => (point > 32 && point < 127 ? `\\${String.fromCharCode(point)}` : `\\x{${point.toString(16)}}`),
  ...RE2_SYNTAX,
};

const matches: Spelling = (x, pattern, flags) => {
  const translated = translateRegex(constantOf(pattern) as string, constantOf(flags) as string, RE2);
  return fn("REGEXP_MATCHES", x, quotedText(translated));
};

/**
 * DuckDB finds a single text quickly by itself. A `%` or `_` within a text only lets more rows pass, and an ESCAPE clause
 * would cost the quick form of LIKE.
 */
const fitsLike: PatternTest = (x, texts) => {
  if (texts.filter(Boolean).length < 2) return undefined;
  return { test: infix("LIKE", LEVEL.compare, x, quotedText(texts.join("%"))), isExact: false };
};

/** Under NOT, DuckDB would work out both sides of an AND for all rows. */
const oneThenOther = (quick: Sql, exact: Sql): Sql => sql`CASE WHEN NOT ${quick} THEN FALSE ELSE ${exact} END`;

export const patterns = {
  regexTest: withPattern(fitsLike, matches, oneThenOther),
  // REGEXP_EXTRACT gives "" where there is no match, and for a group that took no part.
  regexGroup(x, pattern, flags, group) {
    const { text, numberOf } = translateSearch(requestOf(pattern, flags, [group]), RE2);
    const number = String(numberOf(constantOf(group) as number));
    return sql`REGEXP_EXTRACT_ALL(${x}, ${quotedText(text)}, ${number})[1]`;
  },
  regexReplace(x, pattern, flags, ...parts) {
    const search = translateSearch(requestOf(pattern, flags, parts), RE2);
    if (isGlobal(flags)) refuseEmptyMatches(search);
    const replacement = replacementOf(parts, {
      quote: quotedText,
      group: (group) => `\\${search.numberOf(group)}`,
      special: "\\",
      escape: (given) => sql`REPLACE(${given}, '\\', '\\\\')`,
    });
    return fn("REGEXP_REPLACE", x, quotedText(search.text), replacement, ...(isGlobal(flags) ? [atom("'g'")] : []));
  },
  regexSplit(x, pattern, flags) {
    const search = translateSearch(requestOf(pattern, flags), RE2);
    refuseEmptyMatches(search);
    // DuckDB searches each remainder as a text of its own.
    if (search.looksBack) throw new Unsupported("`split` with ^, \\b or \\B");
    return fn("STRING_SPLIT_REGEX", x, quotedText(search.text));
  },
} satisfies Partial<Record<ScalarName, Spelling>>;
