// MariaDB's REGEXP_REPLACE replaces every match, and its REGEXP_SUBSTR gives no group. So a pattern that is to match
// once is anchored to the start of the text, with a group for what comes before the match.
import type { ScalarName } from "../../plan/expr.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { MAX_GROUPS, refuseEmptyMatches, type Search, translateSearch } from "../../sql/regex-search.js";
import { need, translateRegex } from "../../sql/regex.js";
import { at, fn, LEVEL, sql, type Sql } from "../../sql/text.js";
import { isGlobal, requestOf } from "../patterns.js";
import { constantOf, operandOf, passingNulls } from "../standard.js";
import { exact, groupReference, plainReplacement, REGEX, text } from "./text.js";
import { assertion, cast, quotedText } from "./types.js";

const matches = (x: Operand, pattern: string): Sql => at(LEVEL.compare, sql`${exact(x)} REGEXP ${quotedText(pattern)}`);

const spelled = (search: Search, parts: readonly Operand[]): Sql[] =>
  parts.map((part) =>
    part.type.kind === "integer" ? groupReference(search.numberOf(constantOf(part) as number)) : plainReplacement(part),
  );

function replaceEach(x: Operand, search: Search, parts: readonly Operand[]): Sql {
  refuseEmptyMatches(search);
  return fn("REGEXP_REPLACE", exact(x), quotedText(search.text), fn("CONCAT", ...spelled(search, parts)));
}

function replaceFirst(x: Operand, search: Search, parts: readonly Operand[]): Sql {
  const upToMatch = `\\A((?s:.*?))(?:${search.text})`;
  const texts = [groupReference(1), ...spelled(search, parts)];
  if (!search.canBeEmpty) return fn("REGEXP_REPLACE", exact(x), quotedText(upToMatch), fn("CONCAT", ...texts));
  // MariaDB replaces no empty match. With the rest of the text in it, only that of an empty text is one.
  need(search.groupCount < MAX_GROUPS, "so many groups");
  const replacement = fn("CONCAT", ...texts, groupReference(search.groupCount + 1));
  const replaced = fn("REGEXP_REPLACE", exact(x), quotedText(`${upToMatch}((?s:.*))`), replacement);
  const plain = fn("CONCAT", quotedText(""), ...parts.filter(({ type }) => type.kind !== "integer").map(exact));
  return sql`IF(CHAR_LENGTH(${x}) = 0 AND ${matches(x, search.text)}, ${plain}, ${replaced})`;
}

/** Unicode keeps this code point for a program's own use. */
const MARK = quotedText("\uffff");

/** A list, as JSON, from `marked`, which is `x` with a mark in the place of each separator. */
function splitAtMarks(x: Operand, marked: Sql): Sql {
  const isClean = assertion(
    sql`COALESCE(INSTR(${exact(x)}, ${MARK}), 0) = 0`,
    "DATABASE",
    "This engine cannot split a text that holds U+FFFF.",
  );
  const items = sql`REPLACE(${cast(fn("JSON_QUOTE", marked), "CHAR")}, ${MARK}, '","')`;
  return sql`CASE WHEN ${isClean} THEN CONCAT('[', ${items}, ']') END`;
}

export const patterns = {
  regexTest: (x, pattern, flags) =>
    matches(x, translateRegex(constantOf(pattern) as string, constantOf(flags) as string, REGEX)),
  regexGroup(x, pattern, flags, given) {
    const group = constantOf(given) as number;
    const search = translateSearch(requestOf(pattern, flags, [given]), REGEX);
    const whole = quotedText(`\\A(?s:.*?)(?:${search.text})(?s:.*)`);
    const found = fn("REGEXP_REPLACE", exact(x), whole, groupReference(search.numberOf(group)));
    const value = search.isAbsentIfEmpty(group) ? sql`NULLIF(${found}, '')` : found;
    return sql`CASE WHEN ${matches(x, search.text)} THEN ${value} END`;
  },
  regexReplace(x, pattern, flags, ...parts) {
    const search = translateSearch({ ...requestOf(pattern, flags, parts), offset: isGlobal(flags) ? 0 : 1 }, REGEX);
    const replace = isGlobal(flags) ? replaceEach : replaceFirst;
    // MariaDB looks at the replacement only once it has found something to replace.
    return passingNulls(() => replace(x, search, parts))(...parts);
  },
  split: (x, separator) => splitAtMarks(x, text.replace(x, separator, operandOf(MARK, x.type))),
  characters(x) {
    const marked = fn("REGEXP_REPLACE", exact(x), quotedText("(?s)(.)(?=.)"), fn("CONCAT", groupReference(1), MARK));
    return sql`IF(CHAR_LENGTH(${x}) = 0, '[]', ${splitAtMarks(x, marked)})`;
  },
  regexSplit(x, pattern, flags) {
    const search = translateSearch(requestOf(pattern, flags), REGEX);
    refuseEmptyMatches(search);
    return splitAtMarks(x, fn("REGEXP_REPLACE", exact(x), quotedText(search.text), MARK));
  },
} satisfies Partial<Record<ScalarName, Spelling>>;
