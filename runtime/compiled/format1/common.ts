// The adapter for format 1, the code that version 0.1.0 emitted. Its statements are only text and slots, so this folder
// works out the rest from their SQL, once for each. Nothing else at run time reads SQL.
import type { Mark, Statement } from "../../contract/statement.js";

/** Every name in the SQL counts as a table, so a column of a table's name counts too. */
export function withTables(statement: Statement): Statement {
  const names = statement.text.toLowerCase().matchAll(/"((?:[^"]|"")*)"|`((?:[^`]|``)*)`|'[^']*'|([\p{L}\d_$]+)/gu);
  const tables = Array.from(names, ([, inQuotes, inTicks, bare]) => {
    return inQuotes?.replaceAll('""', '"') ?? inTicks?.replaceAll("``", "`") ?? bare ?? "";
  });
  return { ...statement, tables: [...new Set(tables)] };
}

/** The tuple after VALUES, if every `?` is inside it. */
export function rowMarksIn(text: string): Mark[] {
  const bare = text.replace(/"[^"]*"|'[^']*'|`[^`]*`/g, (quoted) => " ".repeat(quoted.length));
  const keyword = /\bVALUES\s*(?=\()/.exec(bare);
  if (!keyword) return [];
  const start = keyword.index + keyword[0].length;
  let end = start + 1;
  for (let depth = 1; depth > 0 && end < bare.length; end++) {
    if (bare[end] === "(") depth++;
    if (bare[end] === ")") depth--;
  }
  return (bare.slice(0, start) + bare.slice(end)).includes("?") ? [] : [{ kind: "row", start, end }];
}
