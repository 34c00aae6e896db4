// SQLite has no regular expressions, so these call JavaScript's own.
import type { ScalarName } from "../../plan/expr.js";
import type { Spelling } from "../../sql/dialect.js";
import { type Search, translateSearch } from "../../sql/regex-search.js";
import { type RegexFlavor, translateRegex } from "../../sql/regex.js";
import { atom, sql, type Sql } from "../../sql/text.js";
import { isGlobal, replacementOf, requestOf } from "../patterns.js";
import { constantOf, singleQuoted } from "../standard.js";
import { callRegistered } from "./registered.js";

/** JavaScript's own, with the flag `u` so that it counts code points. */
const REGEX: RegexFlavor = {
  escape: (point) =>
    /[$(-+./?[-^{-}]/.test(String.fromCodePoint(point))
      ? `\\${String.fromCodePoint(point)}`
      : `\\u{${point.toString(16)}}`,
  startOfText: "^",
  endOfText: "$",
  lookaround: true,
  wordBoundary: ["\\b", "\\B"],
  backreferences: true,
  maxRepeat: Infinity,
  isJavaScript: true,
};

/** Even with the flag `u`, V8 finds an empty match of `\B` or `(?!a)` between the halves of a code point. */
const quotedSearch = ({ text, canBeEmpty }: Search): Sql => singleQuoted(canBeEmpty ? `(?<=^|[^])(?:${text})` : text);

export const patterns = {
  regexTest(x, pattern, flags) {
    const translated = translateRegex(constantOf(pattern) as string, constantOf(flags) as string, REGEX);
    return callRegistered("sqliteRegexTest", x, singleQuoted(translated));
  },
  regexGroup(x, pattern, flags, group) {
    const search = translateSearch(requestOf(pattern, flags, [group]), REGEX);
    const number = atom(String(search.numberOf(constantOf(group) as number)));
    return callRegistered("sqliteRegexGroup", x, quotedSearch(search), number);
  },
  regexReplace(x, pattern, flags, ...parts) {
    const search = translateSearch(requestOf(pattern, flags, parts), REGEX);
    const replacement = replacementOf(parts, {
      quote: singleQuoted,
      // With two digits, a digit that follows is no part of the number.
      group: (group) => `$${String(search.numberOf(group)).padStart(2, "0")}`,
      special: "$",
      escape: (given) => sql`REPLACE(${given}, '$', '$$')`,
    });
    const helper = isGlobal(flags) ? "sqliteRegexReplaceAll" : "sqliteRegexReplace";
    return callRegistered(helper, x, quotedSearch(search), replacement);
  },
  regexSplit: (x, pattern, flags) =>
    callRegistered("sqliteRegexSplit", x, quotedSearch(translateSearch(requestOf(pattern, flags), REGEX))),
  characters: (x) => callRegistered("sqliteRegexSplit", x, singleQuoted("")),
  titleCase: (x) => callRegistered("sqliteTitleCase", x),
} satisfies Partial<Record<ScalarName, Spelling>>;
