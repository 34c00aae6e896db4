import type { ScalarName } from "../../plan/expr.js";
import type { Spelling } from "../../sql/dialect.js";
import { translateSearch } from "../../sql/regex-search.js";
import { type RegexFlavor, translateRegex } from "../../sql/regex.js";
import { at, atom, fn, LEVEL, sql } from "../../sql/text.js";
import { isGlobal, replacementOf, requestOf } from "../patterns.js";
import { constantOf } from "../standard.js";
import { withPriorities } from "./regex-priority.js";
import { quotedText } from "./types.js";

export const hex = (point: number, width: number): string => point.toString(16).padStart(width, "0");

const REGEX: RegexFlavor = {
  escape(point) {
    if (point > 32 && point < 127) return `\\${String.fromCharCode(point)}`;
    return point > 0xffff ? `\\U${hex(point, 8)}` : `\\u${hex(point, 4)}`;
  },
  startOfText: "^",
  endOfText: "$",
  lacksNul: true,
  lookaround: true,
  backreferences: true,
  maxRepeat: 255,
  withPriorities,
};

export const patterns = {
  regexTest(x, pattern, flags) {
    const translated = translateRegex(constantOf(pattern) as string, constantOf(flags) as string, REGEX);
    return at(LEVEL.compare, sql`${x} ~ ${quotedText(translated)}`);
  },
  regexGroup(x, pattern, flags, group) {
    const { text, numberOf } = translateSearch(requestOf(pattern, flags, [group]), REGEX);
    const number = String(numberOf(constantOf(group) as number));
    return sql`(REGEXP_MATCH(${x}, ${quotedText(text)}))[${number}]`;
  },
  regexReplace(x, pattern, flags, ...parts) {
    const { text, numberOf } = translateSearch(requestOf(pattern, flags, parts), REGEX);
    const replacement = replacementOf(parts, {
      quote: quotedText,
      group: (group) => `\\${numberOf(group)}`,
      special: "\\",
      escape: (given) => sql`REPLACE(${given}, CHR(92), REPEAT(CHR(92), 2))`,
    });
    return fn("REGEXP_REPLACE", x, quotedText(text), replacement, ...(isGlobal(flags) ? [atom("'g'")] : []));
  },
  regexSplit(x, pattern, flags) {
    const { text, canBeEmpty } = translateSearch(requestOf(pattern, flags), REGEX);
    const pieces = fn("REGEXP_SPLIT_TO_ARRAY", x, quotedText(text));
    // In JavaScript, an empty text that the pattern matches has no piece.
    return canBeEmpty ? sql`CASE WHEN ${x} = '' AND '' ~ ${quotedText(text)} THEN '{}' ELSE ${pieces} END` : pieces;
  },
} satisfies Partial<Record<ScalarName, Spelling>>;
