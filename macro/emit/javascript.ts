// Spells values as JavaScript source. Text from a schema or a chain reaches generated code only through these.

/** A string literal that is also safe inside an HTML script element. */
export const quoted = (text: string): string =>
  JSON.stringify(text).replace(
    /<(?=\/|!--)|[\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

export const quotedList = (texts: readonly string[]): string => `[${texts.map(quoted).join(", ")}]`;

export const capitalized = (word: string): string => word[0]!.toUpperCase() + word.slice(1);

/** In a literal, a plain `__proto__` key would set the prototype. */
export const propertyKey = (name: string): string =>
  name === "__proto__" ? `[${quoted(name)}]` : /^[A-Za-z_$][\w$]*$/.test(name) ? name : quoted(name);

/** Names for generated code that the file itself does not use. */
export interface Names {
  /** The import of `tidychain/runtime`. */
  readonly runtime: string;
  /** The function that a chain's call becomes a call of. */
  readonly make: string;
  /** The variable that holds all that is the same for each of its calls. */
  readonly compiled: string;
}

/** The code of plain data. */
export function dataCode(value: unknown): string {
  if (typeof value === "string") return quoted(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(dataCode).join(", ")}]`;
  // Brackets keep a key such as `__proto__` an ordinary one.
  const keyCode = (key: string): string => (/^([a-z]+|\d+)$/i.test(key) ? key : `[${quoted(key)}]`);
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return `{ ${entries.map(([key, each]) => `${keyCode(key)}: ${dataCode(each)}`).join(", ")} }`;
}
