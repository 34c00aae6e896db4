import type { FileColumn } from "../contract/files.js";
import { shown } from "./spec.js";

const folded = (name: string): string =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_-]+/g, "");

/**
 * For each column, the positions of the names in the file that it can mean.
 * Case, spaces, hyphens and underscores count only where a name fits exactly.
 */
export function matchNames(columns: readonly FileColumn[], names: readonly string[]): number[][] {
  const declared = new Set(columns.map(({ name }) => name));
  const exact = new Map<string, number[]>();
  const loose = new Map<string, number[]>();
  const add = (index: Map<string, number[]>, name: string, position: number): void => {
    if (!index.has(name)) index.set(name, []);
    index.get(name)!.push(position);
  };
  names.forEach((name, position) => {
    if (declared.has(name)) add(exact, name, position);
    else add(loose, folded(name), position);
  });
  return columns.map(({ name }) => exact.get(name) ?? loose.get(folded(name)) ?? []);
}

const listed = (names: readonly string[]): string =>
  names.slice(0, 30).map(shown).join(", ") + (names.length > 30 ? ", …" : "");

/** Says what is wrong, unless each column has one name. */
export function mismatchOf(columns: readonly FileColumn[], names: readonly string[]): string | undefined {
  const matches = matchNames(columns, names);
  const missing = columns.filter((_, index) => !matches[index]!.length).map(({ name }) => name);
  if (missing.length) {
    const advice = "Correct the declaration, or give the file's name for a column with .named().";
    return `There is no column ${listed(missing)} among ${listed(names) || "nothing"}. ${advice}`;
  }
  const index = matches.findIndex((positions) => positions.length > 1);
  if (index < 0) return undefined;
  const twins = listed(matches[index]!.map((position) => names[position]!));
  return `The column ${shown(columns[index]!.name)} could be any of ${twins}. Pick one with .named(), or rename one in the file.`;
}
