import type { ScalarName } from "../../plan/expr.js";
import type { Spelling } from "../../sql/dialect.js";
import { MAX_GROUPS, refuseEmptyMatches, translateSearch } from "../../sql/regex-search.js";
import { RE2_SYNTAX, type RegexFlavor, translateRegex } from "../../sql/regex.js";
import { fn, sql, type Sql } from "../../sql/text.js";
import { isGlobal, replacementOf, requestOf } from "../patterns.js";
import { constantOf, passingNulls } from "../standard.js";
import { quoted } from "./types.js";

export const RE2: RegexFlavor = {
  escape: (point) => `\\x{${point.toString(16)}}`,
  ...RE2_SYNTAX,
};

/** With a flag in front, ClickHouse leaves the pattern to RE2 and takes no short cuts of its own. */
const forRe2 = (pattern: string): Sql => quoted(`(?s)${pattern}`);

// No UTF-8 text holds these bytes. It takes two, because ClickHouse's search for one byte above 0x7f can miss it.
export const MARK = "\\xff\\xfe";

export const listOfPieces = (pieces: Sql): Sql => fn("toJSONString", pieces);

/** `splitByString` takes only a constant separator, and `splitByRegexp` searches each remainder as a text of its own. */
export const splitAtMarks = (marked: Sql): Sql => listOfPieces(sql`splitByString('${MARK}', ifNull(${marked}, ''))`);

export const patterns = {
  regexTest: (x, pattern, flags) =>
    fn("match", x, forRe2(translateRegex(constantOf(pattern) as string, constantOf(flags) as string, RE2))),
  // `extract` gives the first group, which is the only one that captures.
  regexGroup(x, pattern, flags, group) {
    const search = translateSearch(requestOf(pattern, flags, [group]), RE2);
    const found = fn("extract", x, forRe2(search.text));
    if (search.isAbsentIfEmpty(constantOf(group) as number)) return sql`nullIf(${found}, '')`;
    return sql`if(match(${x}, ${forRe2(search.text)}), ${found}, NULL)`;
  },
  regexReplace(x, pattern, flags, ...parts) {
    const search = translateSearch(requestOf(pattern, flags, parts), RE2);
    if (isGlobal(flags)) refuseEmptyMatches(search);
    const replacement = replacementOf(parts, {
      quote: quoted,
      group: (group) => `\\${search.numberOf(group)}`,
      special: "\\",
      escape: (given) => fn("replaceAll", given, quoted("\\"), quoted("\\\\")),
    });
    // ClickHouse's check takes a doubled backslash before a digit for a group too, and fails unless that exists.
    const mayMislead = parts.some((part) => part.expr.kind !== "literal" || String(constantOf(part)).includes("\\"));
    const text = mayMislead ? `(?:${search.text})${"()".repeat(MAX_GROUPS - search.groupCount)}` : search.text;
    return fn(isGlobal(flags) ? "replaceRegexpAll" : "replaceRegexpOne", x, forRe2(text), replacement);
  },
  regexSplit: passingNulls((x, pattern, flags) => {
    const search = translateSearch(requestOf(pattern, flags), RE2);
    refuseEmptyMatches(search);
    return splitAtMarks(sql`replaceRegexpAll(${x}, ${forRe2(search.text)}, '${MARK}')`);
  }),
} satisfies Partial<Record<ScalarName, Spelling>>;
