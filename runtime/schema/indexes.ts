import { fail } from "../contract/errors.js";
import type { Column } from "./column.js";

/**
 * One part of an index: a column, its text in lower case, or its text's trigrams, which only Postgres indexes.
 *
 * @example
 * table("users", columns, { uniqueIndexes: [["team", { lower: "email" }]], indexes: [[{ trigrams: "bio" }]] });
 */
export type IndexPart<Key extends string = string> = Key | { readonly lower: Key } | { readonly trigrams: Key };

/** An index whose declaration has been checked. Its parts have the columns' names in the database. */
export interface Index {
  readonly unique: boolean;
  readonly parts: readonly { readonly field: string; readonly form?: "lower" | "trigrams" }[];
}

/** Checks the option `indexes` or `uniqueIndexes` of the table that `label` names. */
export function checkIndexes(
  given: readonly (readonly IndexPart[])[],
  unique: boolean,
  columns: Readonly<Record<string, Column>>,
  label: string,
): Index[] {
  const refuse = (problem: string): never => fail("BAD_SCHEMA", `An index of ${label} ${problem}.`);

  function checkPart(part: IndexPart): Index["parts"][number] {
    const entries = typeof part === "string" ? [[undefined, part]] : Object.entries(part ?? {});
    const [form, key] = (entries[0] ?? []) as ["lower" | "trigrams" | undefined, string];
    if (entries.length !== 1 || ![undefined, "lower", "trigrams"].includes(form)) {
      refuse('has a part that is no name, { lower: "name" } or { trigrams: "name" }');
    }
    if (!Object.hasOwn(columns, key)) refuse(`names ${JSON.stringify(key)}, which is no column`);
    const { type, name = key } = columns[key]!.spec;
    if (form && type !== "text") refuse(`has ${form} of ${JSON.stringify(key)}, which is not text`);
    if (form === "trigrams" && unique) refuse("has trigrams, and so cannot be unique");
    return { field: name, form };
  }

  const isList = (index: unknown): boolean => Array.isArray(index) && index.length > 0;
  if (!Array.isArray(given) || !given.every(isList)) refuse('must be a list of columns, as in [["a", "b"], ["c"]]');
  return given.map((parts: readonly IndexPart[]) => ({ unique, parts: parts.map(checkPart) }));
}
