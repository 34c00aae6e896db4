import { mentions } from "./mentions.js";
import type { Request } from "../contract/request.js";

/** Takes the request's values out of an engine's message, which may quote them. Words of the SQL itself stay. */
export function redact(message: string, { text, values }: Request): string {
  const spellings = new Set(values.flat(2).map((value) => (typeof value === "object" ? "" : String(value ?? ""))));
  // An engine that quotes a value doubles the quotes inside it.
  const quoted = [...spellings]
    .flatMap((spelling) => [spelling, spelling.replaceAll("'", "''"), spelling.replaceAll('"', '""')])
    .filter((spelling) => spelling && message.includes(spelling));
  for (const spelling of quoted.sort((a, b) => b.length - a.length)) {
    if (mentions(text, spelling)) continue;
    message = message.split(spelling).reduce((before, after) => {
      const insideWord = /\w$/.test(before) || /^\w/.test(after);
      return before + (insideWord && spelling.length < 6 ? spelling : "…") + after;
    });
  }
  return message;
}
