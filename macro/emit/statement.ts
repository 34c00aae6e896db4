import { assemble } from "../../runtime/contract/assemble.js";
import { type BulkWrite, type Facts, FORMAT, type Fragment } from "../../runtime/contract/statement.js";
import type { Dialect } from "../sql/dialect.js";
import { Findings, type Note, type Sql, toFragments } from "../sql/text.js";
import { dataCode, quoted } from "./javascript.js";

/** A chain's SQL for one engine. */
export interface PrintedStatement {
  readonly dialect: Dialect;
  readonly template: readonly Fragment[];
  /** The slots that choose among its parts. */
  readonly choices: readonly number[];
  /** The runtime's functions that it calls. */
  readonly helpers: readonly string[];
  readonly facts: Omit<Facts, "functions">;
  readonly bulk?: BulkWrite;
}

function partsOf(fragment: Exclude<Fragment, string | number>): readonly (readonly Fragment[])[] {
  if ("parts" in fragment) return [fragment.parts];
  return "options" in fragment ? fragment.options : fragment.items;
}

/** The text of every option of every choice. */
function allText(fragments: readonly Fragment[]): string {
  const texts = fragments.map((fragment) => {
    if (typeof fragment !== "object") return String(fragment);
    const parts = partsOf(fragment).map(allText);
    return "items" in fragment ? fragment.prefix + parts.join(fragment.separator) : parts.join(" ");
  });
  return texts.join("");
}

function joinedNotes(notes: readonly Note[]): Note {
  const joined: Record<string, unknown[]> = {};
  for (const [name, items] of notes.flatMap((note) => Object.entries(note))) {
    joined[name] = [...new Set([...(joined[name] ?? []), ...items])];
  }
  return joined;
}

function choicesIn(fragments: readonly Fragment[], found: Map<number, number>): Map<number, number> {
  for (const fragment of fragments) {
    if (typeof fragment !== "object") continue;
    if ("options" in fragment) found.set(fragment.slot, fragment.options.length);
    for (const inner of partsOf(fragment)) choicesIn(inner, found);
  }
  return found;
}

export function statementOf(dialect: Dialect, text: Sql, bulk?: PrintedStatement["bulk"]): PrintedStatement {
  const found = new Findings();
  const template = toFragments(text, found);
  const choices = [...choicesIn(template, new Map()).keys()];
  const notes = [...found.notes, dialect.factsOf?.(allText(template)) ?? {}];
  const facts = { types: found.types, ...joinedNotes(notes) };
  return { dialect, template, choices, helpers: [...found.helpers], facts, bulk };
}

/** The statement as one text, for people: with every optional part in, and the first of every other choice. */
export function sampleSql({ dialect, template, choices }: PrintedStatement, firstChoices: ReadonlySet<number>): string {
  const values: number[] = [];
  for (const slot of choices) values[slot] = firstChoices.has(slot) ? 0 : 1;
  return assemble({ template, placeholder: dialect.placeholder }, values).text;
}

function fragmentsCode(fragments: readonly Fragment[]): string {
  const all = (lists: readonly (readonly Fragment[])[]): string => `[${lists.map(fragmentsCode).join(", ")}]`;
  const codes = fragments.map((fragment) => {
    if (typeof fragment !== "object") return typeof fragment === "string" ? quoted(fragment) : String(fragment);
    if ("parts" in fragment) {
      return `{ meaning: ${dataCode(fragment.meaning)}, parts: ${fragmentsCode(fragment.parts)} }`;
    }
    if ("options" in fragment) return `{ slot: ${fragment.slot}, options: ${all(fragment.options)} }`;
    return `{ prefix: ${quoted(fragment.prefix)}, separator: ${quoted(fragment.separator)}, items: ${all(fragment.items)} }`;
  });
  return `[${codes.join(", ")}]`;
}

/** The code of the runtime's `CompiledStatement`. */
export function statementCode(
  { dialect, template, choices, helpers, facts, bulk }: PrintedStatement,
  runtime: string,
): string {
  const { placeholder } = dialect;
  const sql = choices.length ? { choices, placeholder } : assemble({ template, placeholder }, []);
  const isWorthSaying = ([name, value]: [string, unknown]): boolean =>
    name === "slots" || (typeof value === "object" ? Object.keys(value!).length > 0 : value !== undefined);
  const data = Object.entries({ ...sql, ...facts, format: FORMAT }).filter(isWorthSaying);
  const properties = [
    ...(choices.length ? [`template: ${fragmentsCode(template)}`, `finish: ${runtime}.finishedSql`] : []),
    ...data.map(([name, value]) => `${name}: ${dataCode(value)}`),
    ...(bulk ? [`bulk: { ...${dataCode(bulk)}, writer: ${runtime}.bulkWriter }`] : []),
    ...(helpers.length ? [`functions: [${helpers.map((helper) => `${runtime}.${helper}`).join(", ")}]`] : []),
  ];
  return `{ ${properties.join(", ")} }`;
}
