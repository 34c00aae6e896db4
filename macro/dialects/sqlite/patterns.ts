// SQLite has no regular expressions, so these call JavaScript's own.
import type { ScalarName } from "../../plan/expr.js";
import type { Spelling } from "../../sql/dialect.js";
import { translateSearch } from "../../sql/regex-search.js";
import { type RegexFlavor, translateRegex } from "../../sql/regex.js";
import { atom, sql } from "../../sql/text.js";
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

export const patterns = {
  regexTest(x, pattern, flags) {
    const translated = translateRegex(constantOf(pattern) as string, constantOf(flags) as string, REGEX);
    return callRegistered("sqliteRegexTest", x, singleQuoted(translated));
  },
  regexGroup(x, pattern, flags, group) {
    const { text, numberOf } = translateSearch(requestOf(pattern, flags, [group]), REGEX);
    const number = atom(String(numberOf(constantOf(group) as number)));
    return callRegistered("sqliteRegexGroup", x, singleQuoted(text), number);
  },
  regexReplace(x, pattern, flags, ...parts) {
    const { text, numberOf } = translateSearch(requestOf(pattern, flags, parts), REGEX);
    const replacement = replacementOf(parts, {
      quote: singleQuoted,
      // With two digits, a digit that follows is no part of the number.
      group: (group) => `$${String(numberOf(group)).padStart(2, "0")}`,
      special: "$",
      escape: (given) => sql`REPLACE(${given}, '$', '$$')`,
    });
    const helper = isGlobal(flags) ? "sqliteRegexReplaceAll" : "sqliteRegexReplace";
    return callRegistered(helper, x, singleQuoted(text), replacement);
  },
  regexSplit: (x, pattern, flags) =>
    callRegistered("sqliteRegexSplit", x, singleQuoted(translateSearch(requestOf(pattern, flags), REGEX).text)),
  characters: (x) => callRegistered("sqliteRegexSplit", x, singleQuoted("")),
  titleCase: (x) => callRegistered("sqliteTitleCase", x),
} satisfies Partial<Record<ScalarName, Spelling>>;
