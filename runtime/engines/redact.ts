import type { Request } from "../contract/request.js";

/** A word that also stands in the SQL, such as a column's name, is no secret. */
function isWordOf(sql: string, word: string): boolean {
  const pattern = word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return sql.length >= word.length && new RegExp(`(?<!\\w)${pattern}(?!\\w)`, "i").test(sql);
}

/** Takes the request's values out of an engine's message, which may quote them. */
export function redact(message: string, { statement, values }: Request): string {
  const spellings = new Set(values.flat(2).map((value) => (typeof value === "object" ? "" : String(value ?? ""))));
  // An engine that quotes a value doubles the quotes inside it.
  const quoted = [...spellings]
    .flatMap((spelling) => [spelling, spelling.replaceAll("'", "''"), spelling.replaceAll('"', '""')])
    .filter((spelling) => spelling && message.includes(spelling));
  for (const spelling of quoted.sort((a, b) => b.length - a.length)) {
    if (isWordOf(statement.text, spelling)) continue;
    message = message.split(spelling).reduce((before, after) => {
      const insideWord = /\w$/.test(before) || /^\w/.test(after);
      return before + (insideWord && spelling.length < 6 ? spelling : "…") + after;
    });
  }
  return message;
}
