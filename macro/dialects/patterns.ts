// What the dialects share in spelling the primitives that search with a regular expression.
import type { Operand } from "../sql/dialect.js";
import type { SearchRequest } from "../sql/regex-search.js";
import type { Sql } from "../sql/text.js";
import { constantOf } from "./standard.js";

const isGroup = (part: Operand): boolean => part.type.kind === "integer";

/** From the arguments of such a primitive. Those of `parts` that are numbers name the groups that it reads. */
export const requestOf = (pattern: Operand, flags: Operand, parts: readonly Operand[] = []): SearchRequest => ({
  pattern: constantOf(pattern) as string,
  flags: constantOf(flags) as string,
  groups: parts.filter(isGroup).map((part) => constantOf(part) as number),
});

export const isGlobal = (flags: Operand): boolean => (constantOf(flags) as string).includes("g");

/** How an engine reads the text that replaces a match. */
export interface ReplacementStyle {
  readonly quote: (text: string) => Sql;
  readonly group: (group: number) => string;
  /** The character that starts a group's reference, and stands for itself if it is doubled. */
  readonly special: string;
  /** Doubles that character in text that is not known in the build. */
  readonly escape: (text: Operand) => Sql;
}

/** The parts of `regexReplace` as one text. A part that is no literal is the only one. */
export function replacementOf(parts: readonly Operand[], style: ReplacementStyle): Sql {
  const computed = parts.find((part) => typeof constantOf(part) !== (isGroup(part) ? "number" : "string"));
  if (computed) return style.escape(computed);
  const spell = (part: Operand): string =>
    isGroup(part)
      ? style.group(constantOf(part) as number)
      : (constantOf(part) as string).split(style.special).join(style.special.repeat(2));
  return style.quote(parts.map(spell).join(""));
}

/** Capitals that are two letters in one, and their forms for the start of a word. */
export const DIGRAPHS = { capitals: "ǄǇǊǱ", titles: "ǅǈǋǲ" };

// Georgian has capitals, but starts no word with one.
const LETTER = String.raw`(?:[\p{Lu}\p{Lt}\p{Lm}]|[^\P{Ll}\p{Georgian}])\p{M}*`;
const SYLLABLE = String.raw`${LETTER}(?:['’.·]${LETTER})*|\p{N}`;

/** For RE2: a word as Unicode has it, or else one character. The runtime has the same for SQLite. */
export const WORD_OR_CHARACTER = String.raw`(?s)(?:${SYLLABLE})(?:${SYLLABLE}|[_\p{M}])*|.`;
export const STARTS_WORD = `^(?:${SYLLABLE})`;
