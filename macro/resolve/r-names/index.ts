import { FUNCTION_SECTIONS } from "./functions.js";
import type { Section } from "./section.js";
import { TABLE_SECTIONS } from "./verbs.js";

export const R_SECTIONS: readonly Section[] = [...TABLE_SECTIONS, ...FUNCTION_SECTIONS];

/** R's names for a place in a chain that the language lacks, and what it has for each. */
export const rNames = (place: Section["place"]): Section["others"] =>
  Object.fromEntries(R_SECTIONS.flatMap((section) => (section.place === place ? Object.entries(section.others) : [])));
