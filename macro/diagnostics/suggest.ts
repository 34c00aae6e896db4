import { distance } from "fastest-levenshtein";
import type { Advice } from "./diagnostic.js";

const MAX_LISTED = 12;

const simplified = (name: string): string => name.toLowerCase().replace(/[_\s.]/g, "");
const letters = (name: string): string => [...name].sort().join("");

/** The candidate that `name` is most likely a misspelling of. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = simplified(name);
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.floor(wanted.length / 3)) + 1;
  for (const candidate of candidates) {
    const other = simplified(candidate);
    const edits = distance(wanted, other);
    // Two swapped letters are one slip, though they take two edits.
    const slips = edits === 2 && letters(wanted) === letters(other) ? 0.9 : edits;
    if (slips < bestDistance && slips < wanted.length) [best, bestDistance] = [candidate, slips];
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
