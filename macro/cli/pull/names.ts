// Names in a database can be any text. Those in the generated file have to work as bare names in a chain.
const RESERVED = `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function if implements import in Infinity instanceof interface let NaN new null package
  private protected public return static super switch this throw true try typeof undefined var void while with yield
  __proto__`.split(/\s+/);

const IDENTIFIER = /^[\p{L}_][\p{L}\p{Mn}\p{Mc}\p{Nd}_]*$/u;

function identifierFor(name: string, camelCase: boolean): string {
  let words = IDENTIFIER.test(name)
    ? name
    : name
        .replace(/[^\p{L}\p{Mn}\p{Mc}\p{Nd}_]+/gu, " ")
        .trim()
        .replaceAll(" ", "_");
  if (camelCase) {
    words = (words === words.toUpperCase() ? words.toLowerCase() : words)
      .replace(/(?<=[^_])_+(\p{L}|\d)/gu, (_, letter: string) => letter.toUpperCase())
      .replace(/^\p{Lu}(?!\p{Lu})/u, (letter) => letter.toLowerCase());
  }
  return IDENTIFIER.test(words) ? words : `_${words}`;
}

/** A different identifier for each name. A name that is one already keeps it, whatever comes before it. */
export function identifiersFor(names: readonly string[], camelCase: boolean, taken: readonly string[] = []): string[] {
  const used = new Set([...RESERVED, ...taken]);
  const claim = (identifier: string): string => (used.add(identifier), identifier);
  const wanted = names.map((name) => identifierFor(name, camelCase));
  const kept = wanted.map(
    (identifier, index) => identifier === names[index] && !used.has(identifier) && claim(identifier),
  );
  return wanted.map((base, index) => {
    if (kept[index]) return base;
    let identifier = used.has(base) ? `${base}_` : base;
    for (let number = 2; used.has(identifier); number++) identifier = `${base}_${number}`;
    return claim(identifier);
  });
}

/** Text that stays on one line, and shows no differently than it is: no line break, control or change of direction. */
export const visible = (text: string): string =>
  text.replace(
    /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

export const stringLiteral = (text: string): string => visible(JSON.stringify(text));

/** A name as a message shows it. */
export const shown = (...parts: string[]): string =>
  parts.map((part) => (IDENTIFIER.test(part) ? part : stringLiteral(part))).join(".");
