// The declarations of arrays and structs, and the splitting of their types' names.
import type { FoundType, TypeSpec } from "./catalog.js";

/** An item or a field. Few engines can forbid null there. */
export type FoundMember = FoundType & { readonly nullable?: boolean };

/** A member is read through JSON, whatever form its engine keeps it in. */
const memberSpec = ({ spec, nullable = true }: FoundMember): TypeSpec => ({
  ...spec,
  storedAs: undefined,
  native: undefined,
  nullable,
});

/** `alsoFits` is how the whole value can be read as one, as json or as text. */
export const foundList = (item: FoundMember, alsoFits: readonly string[]): FoundType => ({
  spec: { type: "list", item: memberSpec(item) },
  item,
  alsoFits,
  flag: item.flag,
});

export function foundStruct(fields: ReadonlyMap<string, FoundMember>, alsoFits: readonly string[]): FoundType {
  const specs = Object.fromEntries([...fields].map(([name, field]) => [name, memberSpec(field)]));
  const flag = [...fields.values()].find((field) => field.flag)?.flag;
  return { spec: { type: "struct", fields: specs }, fields, alsoFits, flag };
}

/** Splits at the commas that stand in no brackets and no quotes. `quoted` matches a quoted name or text. */
export function splitMembers(list: string, quoted: RegExp): string[] {
  const parts = [""];
  let depth = 0;
  for (const [token] of list.matchAll(new RegExp(`${quoted.source}|.`, "gs"))) {
    if (token === "(") depth++;
    if (token === ")") depth--;
    if (token === "," && !depth) parts.push("");
    else parts[parts.length - 1] += token;
  }
  return parts.map((part) => part.trim());
}
