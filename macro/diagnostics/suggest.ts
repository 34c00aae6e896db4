import { distance } from "fastest-levenshtein";
import type { Advice } from "./diagnostic.js";

const MAX_LISTED = 12;

/** A name without what differs between styles, as in `group_by` and `groupBy`. */
export const simplified = (name: string): string => name.toLowerCase().replace(/[_\s.]/g, "");

const letters = (name: string): string => [...name].sort().join("");
const digits = (name: string): string => name.replace(/\D/g, "");
const wordsOf = (name: string): string[] => name.split(/[_\s.]|(?<=\p{Ll})(?=\p{Lu})|(?=\p{Lu}\p{Ll})/u);

/** How many slips of the hand make `a` of `b`. Two swapped letters are one, though they take two edits. */
function slipsBetween(a: string, b: string): number {
  const edits = distance(a, b);
  if (edits === 2 && letters(a) === letters(b)) return 0.9;
  // One other letter makes another word of a short one: `cos` and `cor`, `lat` and `lag`.
  return edits === 1 && a.length === b.length && a.length <= 3 ? Infinity : edits;
}

/** Whether the names differ by a number or a whole word, as `log3` and `log2` do, or `min_price` and `max_price`. */
function meansOther(name: string, candidate: string): boolean {
  if (digits(name) && digits(candidate) && digits(name) !== digits(candidate)) return true;
  const [wanted, other] = [simplified(name), simplified(candidate)];
  if (["un", "de", "re", "in", "no"].some((prefix) => wanted === prefix + other || other === prefix + wanted)) {
    return true;
  }
  const [words, others] = [wordsOf(name), wordsOf(candidate)];
  if (words.length < 2 || words.length !== others.length || wanted === other) return false;
  const allowed = (word: string): number => (word.length < 8 ? 1 : 2);
  return words.some((word, i) => slipsBetween(simplified(word), simplified(others[i]!)) > allowed(word));
}

/** The candidate that `name` is most likely a misspelling of. It would rather give none than one of another meaning. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = simplified(name);
  let best: string | undefined;
  let fewest = wanted.length < 8 ? 2 : 3;
  for (const candidate of candidates) {
    const slips = slipsBetween(wanted, simplified(candidate));
    if (slips < fewest && slips < wanted.length && !meansOther(name, candidate)) [best, fewest] = [candidate, slips];
  }
  return best;
}

export function listOf(names: readonly string[]): string {
  const shown = names.slice(0, MAX_LISTED).join(", ");
  return names.length > MAX_LISTED ? `${shown} and ${names.length - MAX_LISTED} more` : shown;
}

export const replaceWith = (replacement: string, hint: string): Advice => ({
  hint,
  fixes: [{ title: `Change to ${replacement}`, replacement }],
});

/** Suggests the nearest candidate, spelled by `spell`, or else lists them all as "The `plural` are ...". */
export function suggest(
  name: string,
  candidates: readonly string[],
  plural: string,
  spell: (candidate: string) => string = String,
): Advice {
  const match = nearest(name, candidates);
  if (match !== undefined) return replaceWith(spell(match), `Did you mean \`${spell(match)}\`?`);
  return candidates.length ? { hint: `The ${plural} are ${listOf(candidates.map((each) => spell(each)))}.` } : {};
}
