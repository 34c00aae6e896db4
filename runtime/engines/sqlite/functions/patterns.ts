import { nullPassing } from "./null-passing.js";

// Patterns are literals of the application's source, so there are only so many.
const once = /* @__PURE__ */ new Map<string, RegExp>();
const everywhere = /* @__PURE__ */ new Map<string, RegExp>();

function compiled(pattern: string, known = once): RegExp {
  if (!known.has(pattern)) known.set(pattern, new RegExp(pattern, known === once ? "u" : "gu"));
  return known.get(pattern)!;
}

export const sqliteRegexTest = /* @__PURE__ */ nullPassing("tc_regex_test", (text: unknown, pattern: string) =>
  compiled(pattern).test(String(text)) ? 1n : 0n,
);

export const sqliteRegexGroup = /* @__PURE__ */ nullPassing(
  "tc_regex_group",
  (text: unknown, pattern: string, group: number | bigint) =>
    compiled(pattern).exec(String(text))?.[Number(group)] ?? null,
);

export const sqliteRegexReplace = /* @__PURE__ */ nullPassing(
  "tc_regex_replace",
  (text: unknown, pattern: string, replacement: string) => String(text).replace(compiled(pattern), replacement),
);

export const sqliteRegexReplaceAll = /* @__PURE__ */ nullPassing(
  "tc_regex_replace_all",
  (text: unknown, pattern: string, replacement: string) =>
    String(text).replace(compiled(pattern, everywhere), replacement),
);

export const sqliteRegexSplit = /* @__PURE__ */ nullPassing("tc_regex_split", (text: unknown, pattern: string) =>
  JSON.stringify(String(text).split(compiled(pattern))),
);

// A word as Unicode has it. Georgian has capitals, but starts no word with one.
const LETTER = "(?:[\\p{Lu}\\p{Lt}\\p{Lm}]|[^\\P{Ll}\\p{Script=Georgian}])\\p{M}*";
const wordPattern = (): string => {
  const syllable = `${LETTER}(?:['’.·]${LETTER})*|\\p{N}`;
  return `(?:${syllable})(?:${syllable}|[_\\p{M}])*`;
};
const WORD = /* @__PURE__ */ wordPattern();

function titled(word: string): string {
  const [first = ""] = word;
  const [capital = "", ...others] = first.toUpperCase();
  // Some capitals are two letters in one, and have a form of their own for the start of a word.
  const title = "ǅǈǋǲ"["ǄǇǊǱ".indexOf(capital)] ?? capital;
  return title + others.join("").toLowerCase() + word.toLowerCase().slice(first.toLowerCase().length);
}

export const sqliteTitleCase = /* @__PURE__ */ nullPassing("tc_title_case", (text: unknown) =>
  String(text).replace(compiled(WORD, everywhere), titled),
);
