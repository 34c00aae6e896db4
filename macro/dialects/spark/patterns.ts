// Spark's regular expressions are Java's.
import { type AST, visitRegExpAST } from "@eslint-community/regexpp";
import type { ScalarName } from "../../plan/expr.js";
import { parseRegex } from "../../read/regex.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { refuseEmptyMatches, type Search, type SearchRequest, translateSearch } from "../../sql/regex-search.js";
import { need, type RegexFlavor, translateRegex } from "../../sql/regex.js";
import { atom, fn, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { isGlobal, requestOf } from "../patterns.js";
import { constantOf } from "../standard.js";
import { quoted } from "./types.js";

const JAVA: RegexFlavor = {
  escape: (point) => (point > 32 && point < 127 ? `\\${String.fromCharCode(point)}` : `\\x{${point.toString(16)}}`),
  startOfText: "\\A",
  endOfText: "\\z",
  lookaround: true,
  backreferences: true,
  maxRepeat: 2 ** 31 - 2,
  // Java 17 repeats a part with no choice in it by a shorter way, on which `((b)c)*b` gives "b" for the inner group of "b".
  aroundGroups: (part) => `(?:${part}|(?!))`,
};

const isInLookbehind = ({ parent }: AST.Node): boolean =>
  parent !== null && ((parent.type === "Assertion" && parent.kind === "lookbehind") || isInLookbehind(parent));

/** Java works out how far a lookbehind can reach, and where that has no end it fails, or misses matches. */
function requireShortLookbehinds({ pattern, flags }: SearchRequest): void {
  const refuse = (node: AST.Node): void => need(!isInLookbehind(node), "a lookbehind of no set length");
  visitRegExpAST(parseRegex(pattern, flags), {
    onBackreferenceEnter: refuse,
    onQuantifierEnter(node) {
      const isOfGroup = node.element.type === "Group" || node.element.type === "CapturingGroup";
      if (node.max === Infinity || (isOfGroup && node.max > 1)) refuse(node);
    },
  });
}

/** Java looks around by UTF-16 units, unless a character that takes two stands later in the pattern. */
const patternOf = (text: string): Sql => quoted(/\(\?[<=!]/.test(text) ? `(?:${text})\u{10000}{0}` : text);

function searchOf(request: SearchRequest): Search {
  requireShortLookbehinds(request);
  return translateSearch(request, JAVA);
}

const matches = (x: Sql, pattern: string): Sql => infix("RLIKE", LEVEL.compare, x, patternOf(pattern));

/** A pattern that matches just this text. */
export function textPattern(text: Operand): Sql {
  const known = constantOf(text);
  if (typeof known === "string") return quoted(known.replace(/[\\^$.|?*+()[\]{}]/g, "\\$&"));
  return fn("REGEXP_REPLACE", text, quoted(String.raw`\p{Punct}`), quoted(String.raw`\\$0`));
}

const withPlainSigns = (text: string): string => text.replace(/[\\$]/g, "\\$&");

/** A replacement in which no character has another meaning. */
export function plainReplacement(text: Operand): Sql {
  const known = constantOf(text);
  if (typeof known === "string") return quoted(withPlainSigns(known));
  return fn("REGEXP_REPLACE", text, quoted(String.raw`[\\$]`), quoted(String.raw`\\$0`));
}

/** `before` is a reference to a group. A part that is no literal is the only one. */
function replacement(search: Search, parts: readonly Operand[], before: string): Sql {
  const spelled = parts.map((part) => {
    const known = constantOf(part);
    if (typeof known === "number") return `$${search.numberOf(known)}`;
    return typeof known === "string" ? withPlainSigns(known) : undefined;
  });
  if (!spelled.includes(undefined)) return quoted(before + spelled.join(""));
  return fn("CONCAT", quoted(before), plainReplacement(parts[0]!));
}

export const patterns = {
  regexTest(x, pattern, flags) {
    const request = requestOf(pattern, flags);
    requireShortLookbehinds(request);
    return matches(x, translateRegex(request.pattern, request.flags, JAVA));
  },
  // REGEXP_EXTRACT gives "" where there is no match, and for a group that took no part.
  regexGroup(x, pattern, flags, given) {
    const group = constantOf(given) as number;
    const search = searchOf(requestOf(pattern, flags, [given]));
    const found = fn("REGEXP_EXTRACT", x, patternOf(search.text), atom(String(search.numberOf(group))));
    const value = search.isAbsentIfEmpty(group) ? sql`NULLIF(${found}, '')` : found;
    return sql`CASE WHEN ${matches(x, search.text)} THEN ${value} END`;
  },
  // REGEXP_REPLACE replaces every match. One that starts with the text, and keeps what comes before, is the only one.
  regexReplace(x, pattern, flags, ...parts) {
    const search = searchOf({ ...requestOf(pattern, flags, parts), offset: isGlobal(flags) ? 0 : 1 });
    if (!isGlobal(flags)) {
      const upToMatch = patternOf(`\\A((?s:.*?))(?:${search.text})`);
      return fn("REGEXP_REPLACE", x, upToMatch, replacement(search, parts, "$1"));
    }
    refuseEmptyMatches(search);
    return fn("REGEXP_REPLACE", x, patternOf(search.text), replacement(search, parts, ""));
  },
  regexSplit(x, pattern, flags) {
    const search = searchOf(requestOf(pattern, flags));
    refuseEmptyMatches(search);
    return fn("SPLIT", x, patternOf(search.text));
  },
} satisfies Partial<Record<ScalarName, Spelling>>;
