// INITCAP finds Unicode's words only with ICU's rules for breaks, which PGlite lacks. So a pattern finds them.
import { partsOf } from "../../plan/expr.js";
import type { Hooks } from "../../plan/hooks.js";
import type { Spelling } from "../../sql/dialect.js";
import { atom, fn, sql, type Sql } from "../../sql/text.js";
import { DIGRAPHS } from "../patterns.js";
import { passingNulls } from "../standard.js";
import { quotedText } from "./types.js";

// Postgres has no `\p`. These are the marks and modifiers that go with cased letters, and Georgian is left out.
const MARK = String.raw`[\u02b0-\u02c1\u0300-\u036f\u0483-\u0489\u1ab0-\u1ace\u1dc0-\u1dff\u20d0-\u20f0\ufe00-\ufe0f]`;
const LETTER = String.raw`(?![\u10a0-\u10ff])[[:upper:][:lower:]${DIGRAPHS.titles}]${MARK}*`;
const SYLLABLE = `${LETTER}(?:['’.·]${LETTER})*|[[:digit:]²³¹¼½¾]`;
const WORD_OR_CHARACTER = `((?:${SYLLABLE})(?:${SYLLABLE}|_|${MARK})*)|(.)`;

const inUnicode = (text: Sql): Sql => sql`${text} COLLATE "und-x-icu"`;

export const titleCase: Spelling = passingNulls((x) => {
  const word = atom("tc_word[1]");
  const capital = sql`UPPER(LEFT(${word}, 1))`;
  const first = sql`TRANSLATE(LEFT(${capital}, 1), '${DIGRAPHS.capitals}', '${DIGRAPHS.titles}')`;
  const others = sql`SUBSTR(LOWER(${word}), 1 + LENGTH(LOWER(LEFT(${word}, 1))))`;
  const piece = sql`COALESCE(${first} || LOWER(SUBSTR(${capital}, 2)) || ${others}, tc_word[2])`;
  const matches = fn("REGEXP_MATCHES", inUnicode(x), quotedText(WORD_OR_CHARACTER), atom("'g'"));
  return sql`ARRAY_TO_STRING(ARRAY(SELECT ${piece} FROM ${matches} AS tc_word), '') COLLATE "C"`;
});

/** That subquery can hold no window, and can read no key of a group but a plain field. */
export const cutBeforeTitleCase: NonNullable<Hooks["cutBefore"]> = (select, { computes = [] }) => {
  if (!select.windowed.size && !select.groupBy) return undefined;
  return [...partsOf(computes)].some((part) => part.kind === "call" && part.fn === "titleCase") ? "plain" : undefined;
};
