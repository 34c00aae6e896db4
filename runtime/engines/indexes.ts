// What the engines share in creating a table's declared indexes.
import type { Index } from "../schema/indexes.js";
import { quoteName, type Target } from "./storage.js";

/** For an engine that has no trigrams. An index of nothing else is left out. */
export const withoutTrigrams = ({ table }: Target): Index[] =>
  table.indexes
    .map((index) => ({ ...index, parts: index.parts.filter(({ form }) => form !== "trigrams") }))
    .filter(({ parts }) => parts.length);

export const partsOf = ({ parts }: Pick<Index, "parts">): string =>
  parts.map(({ field, form }) => (form === "lower" ? `lower(${quoteName(field)})` : quoteName(field))).join(", ");

export const createIndex = ({ unique }: Index): string => `CREATE ${unique ? "UNIQUE " : ""}INDEX`;

/** Quoted. An index keeps its name when its table is renamed, so a name that never varied could be taken. */
export function nameFor({ table }: Target, { parts }: Index): string {
  const words = [table.name, ...parts.map(({ field }) => field), Math.random().toString(36).slice(2, 8)];
  return quoteName(words.join("_"));
}
