import { assemble } from "../../runtime/contract/assemble.js";
import type { BulkWrite, Fragment } from "../../runtime/contract/statement.js";
import type { Dialect } from "../sql/dialect.js";
import { type Sql, toFragments } from "../sql/text.js";
import { quoted } from "./javascript.js";

/** A chain's SQL for one engine. */
export interface PrintedStatement {
  readonly dialect: Dialect;
  readonly template: readonly Fragment[];
  /** The slots that choose among its parts. */
  readonly choices: readonly number[];
  /** The runtime's functions that it calls. */
  readonly helpers: readonly string[];
  readonly bulk?: Omit<BulkWrite, "writer">;
}

function choicesIn(fragments: readonly Fragment[], found: Map<number, number>): Map<number, number> {
  for (const fragment of fragments) {
    if (typeof fragment !== "object") continue;
    if ("options" in fragment) found.set(fragment.slot, fragment.options.length);
    for (const inner of "options" in fragment ? fragment.options : fragment.items) choicesIn(inner, found);
  }
  return found;
}

export function statementOf(dialect: Dialect, text: Sql, bulk?: PrintedStatement["bulk"]): PrintedStatement {
  const helpers = new Set<string>();
  const template = toFragments(text, helpers);
  return { dialect, template, choices: [...choicesIn(template, new Map()).keys()], helpers: [...helpers], bulk };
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
    if ("options" in fragment) return `{ slot: ${fragment.slot}, options: ${all(fragment.options)} }`;
    return `{ prefix: ${quoted(fragment.prefix)}, separator: ${quoted(fragment.separator)}, items: ${all(fragment.items)} }`;
  });
  return `[${codes.join(", ")}]`;
}

/** The code of the runtime's `Statement`. */
export function statementCode(
  { dialect, template, choices, helpers, bulk }: PrintedStatement,
  runtime: string,
): string {
  const { placeholder } = dialect;
  const fixed = choices.length ? undefined : assemble({ template, placeholder }, []);
  const properties = fixed
    ? [`text: ${quoted(fixed.text)}`, `slots: [${fixed.slots.join(", ")}]`]
    : [
        `template: ${fragmentsCode(template)}`,
        `choices: [${choices.join(", ")}]`,
        `placeholder: ${quoted(placeholder)}`,
        `finish: ${runtime}.finishedSql`,
      ];
  if (helpers.length) properties.push(`functions: [${helpers.map((helper) => `${runtime}.${helper}`).join(", ")}]`);
  if (bulk) properties.push(`bulk: { ...${JSON.stringify(bulk)}, writer: ${runtime}.bulkWriter }`);
  return `{ ${properties.join(", ")} }`;
}
