// Tells the runtime which tables a statement may touch, so that it can send it to where a temporary one lives.
import type { From } from "../plan/select.js";
import { noted, type Sql } from "./text.js";

export const tableNote = ({ name, schema }: { name: string; schema?: string }): Sql =>
  noted({ tables: [name.toLowerCase()], features: schema === undefined ? [] : ["schema"] });

/** The note for an item of FROM. */
export const noteOf = ({ source }: From): Sql =>
  "body" in source || source.source.kind !== "table" ? noted({ features: ["subquery"] }) : tableNote(source.source);

/** Any name in the user's SQL may be that of a table, also one in a string. */
export function namesIn(sql: string): string[] {
  const lowered = sql.toLowerCase();
  const quoted = Array.from(lowered.matchAll(/(["`])((?:(?!\1).|\1\1)+)\1/gs), ([, quote, name]) => {
    return name!.replaceAll(quote! + quote!, quote!);
  });
  return [...quoted, ...(lowered.match(/[\p{L}\d_$]+/gu) ?? [])];
}
