// The client finds a tagged template's prepared statement by the identity of its strings, and any other by hashing its
// whole text, which costs a lookup by key 3% of its time.
const MAX_TEMPLATES = 500;

const templates = new Map<string, TemplateStringsArray | null>();

/** The client puts `$1`, `$2` and so on between the strings, so it gets the same text wherever those are cut out. */
function cut(text: string, count: number): TemplateStringsArray | null {
  const strings: string[] = [];
  let from = 0;
  for (let position = 1; position <= count; position++) {
    const at = text.indexOf(`$${position}`, from);
    if (at < 0) return null;
    strings.push(text.slice(from, at));
    from = at + `$${position}`.length;
  }
  strings.push(text.slice(from));
  return Object.assign(strings, { raw: strings });
}

/** The strings that spell `text` with its `count` parameters. Gives null unless it names those in order. */
export function templateOf(text: string, count: number): TemplateStringsArray | null {
  let template = templates.get(text);
  if (template === undefined) {
    if (templates.size >= MAX_TEMPLATES) templates.clear();
    templates.set(text, (template = cut(text, count)));
  }
  return template;
}
