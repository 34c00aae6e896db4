// The client finds a tagged template's prepared statement by the identity of its strings, and any other by hashing its
// whole text, which costs a lookup by key 3% of its time.
import type { Statement } from "../../contract/statement.js";

const templates = new WeakMap<Statement, TemplateStringsArray | null>();

/** The client puts `$1`, `$2` and so on between the strings, so each parameter's first place is cut out. */
function cut({ text, slots, places = [] }: Statement): TemplateStringsArray | null {
  const strings: string[] = [];
  let from = 0;
  for (const [start, end, index] of places) {
    if (index !== strings.length) continue;
    strings.push(text.slice(from, start));
    from = end;
  }
  if (strings.length !== slots.length) return null;
  strings.push(text.slice(from));
  return Object.assign(strings, { raw: strings });
}

/** The strings that spell the statement with its parameters. Gives null unless it names those in order. */
export function templateOf(statement: Statement): TemplateStringsArray | null {
  if (!templates.has(statement)) templates.set(statement, cut(statement));
  return templates.get(statement) ?? null;
}
