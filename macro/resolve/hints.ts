// Advice for a name that the language lacks: what we call that thing, or else what it may be a misspelling of.
import type { Advice } from "../diagnostics/diagnostic.js";
import { replaceWith, simplified, suggest } from "../diagnostics/suggest.js";
import type { ForeignNames } from "./foreign-names.js";

/** Whether a table's value is a sentence, and not a name to put in the other's place. */
export const isSentence = (value: string): boolean => value.includes(" ");

function entryFor(name: string, table: ForeignNames): string | undefined {
  const wanted = simplified(name);
  return Object.entries(table).find(([names]) => names.split(" ").some((each) => simplified(each) === wanted))?.[1];
}

/** What `table` says of `name`, if anything. */
export function foreignAdvice(name: string, table: ForeignNames): Advice | undefined {
  const value = entryFor(name, table);
  if (value === undefined) return undefined;
  return isSentence(value) ? { hint: value } : replaceWith(value, `Did you mean \`${value}\`?`);
}

/** As `foreignAdvice`, for a function's name where a method or a step stands, so that no new name alone would do. */
export function functionAdvice(name: string, table: ForeignNames): Advice | undefined {
  const value = entryFor(name, table);
  if (value === undefined) return undefined;
  return { hint: isSentence(value) ? value : `Write ${value}(...), as a function.` };
}

/** One of ours in another case comes first, then `known`, and a guess by spelling last, as `cos` is no slip for `cor`. */
export function adviceFor(name: string, ours: readonly string[], plural: string, known: Advice | undefined): Advice {
  const isOurs = ours.some((each) => simplified(each) === simplified(name));
  return known && !isOurs ? known : suggest(name, ours, plural);
}
