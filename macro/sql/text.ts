// SQL under construction: a tree of pieces that knows its precedence and its length.
import type { Facts, Fragment, Meaning, SlotType } from "../../runtime/contract/statement.js";
import type { Guard } from "../plan/expr.js";

/** How tightly a piece binds. One that is looser than its place needs gets parentheses. */
export const LEVEL = { loose: 0, or: 1, and: 2, not: 3, compare: 4, concat: 5, add: 6, multiply: 7, sign: 8, atom: 9 };

/** Facts of the statement that a piece is a part of. Each is a list, and those of all pieces are joined. */
export type Note = Omit<Facts, "types" | "functions">;

type Part =
  | string
  | Sql
  | { readonly bind: number; readonly type: SlotType }
  | { readonly meaning: Meaning; readonly marked: Sql }
  | { readonly note: Note }
  | { readonly slot: number; readonly options: readonly Sql[] }
  | { readonly prefix: string; readonly separator: string; readonly items: readonly Sql[] }
  | { readonly name: string; readonly helper: string };

export interface Sql {
  readonly parts: readonly Part[];
  readonly level: number;
  readonly length: number;
  /** The same value without a cast, for beside an operand that makes the engine convert by itself. */
  readonly bare?: Sql;
  /** The same value without its overflow check, for within arithmetic that is checked as a whole. */
  readonly unchecked?: Sql;
}

const total = (parts: readonly Part[]): number => parts.reduce<number>((sum, part) => sum + lengthOf(part), 0);

function lengthOf(part: Part): number {
  if (typeof part === "string" || "parts" in part) return part.length;
  if ("note" in part) return 0;
  if ("marked" in part) return part.marked.length;
  if ("options" in part) return total(part.options);
  return "items" in part ? total(part.items) + part.items.length * part.separator.length : 8;
}

export const pieces = (parts: readonly Part[], level = LEVEL.loose): Sql => ({ parts, level, length: total(parts) });
export const atom = (text: string): Sql => pieces([text], LEVEL.atom);
export const NOTHING = pieces([]);
export const bind = (slot: number, type: SlotType): Sql => pieces([{ bind: slot, type }], LEVEL.atom);

/** Tells the runtime where this piece stands in the finished text, and what it is. */
export const marked = (meaning: Meaning, text: Sql): Sql => pieces([{ meaning, marked: text }], text.level);

/** Tells the runtime something of any statement that holds this piece. */
export const noted = (note: Note, text: Sql = NOTHING): Sql => pieces([{ note }, text], text.level);

/** The name of a function that the runtime registers. `helper` is its export from `tidychain/runtime`. */
export const registered = (name: string, helper: string): Sql => pieces([{ name, helper }], LEVEL.atom);

export const at = (level: number, { parts, length }: Sql): Sql => ({ parts, length, level });
export const atLeast = (level: number, text: Sql): Sql =>
  text.level >= level ? text : pieces(["(", text, ")"], LEVEL.atom);
export const bareOf = (text: Sql): Sql => text.bare ?? text;

export const joined = (items: readonly Sql[], separator = ", ", level = LEVEL.loose): Sql =>
  pieces(
    items.flatMap((item, i) => (i ? [separator, item] : [item])),
    level,
  );

/** `value` between each two of the texts, which make one call or cast. */
export const surrounded = (texts: readonly string[], value: Sql): Sql =>
  pieces(
    texts.flatMap((text, i) => (i ? [value, text] : [text])),
    LEVEL.atom,
  );

/** `a op b op c`, which groups from the left. */
export const infix = (operator: string, level: number, ...operands: readonly Sql[]): Sql =>
  joined(
    operands.map((operand, i) => atLeast(i || level === LEVEL.compare ? level + 1 : level, operand)),
    ` ${operator} `,
    level,
  );

export const fn = (name: string | Sql, ...args: readonly Sql[]): Sql =>
  pieces([name, "(", joined(args), ")"], LEVEL.atom);

export const choice = (slot: number, options: readonly Sql[]): Sql =>
  pieces([{ slot, options }], Math.min(...options.map(({ level }) => level)));

/** `text` where the guard holds, and nothing elsewhere. */
export const optional = (guard: Guard, text: Sql): Sql =>
  guard.reduceRight((inner, { slot, is }) => choice(slot, [...Array<Sql>(is).fill(NOTHING), inner]), text);

/** The items that turn out not to be empty, after a prefix that is left out with the last of them. */
export const list = (prefix: string, separator: string, items: readonly Sql[]): Sql =>
  pieces([{ prefix, separator, items }]);

interface Shape {
  readonly level: number;
  /** For each hole, whether delimiters on both sides make parentheses needless. */
  readonly enclosed: readonly boolean[];
}

const shapes = new WeakMap<TemplateStringsArray, Shape>();

function shapeOf(texts: TemplateStringsArray): Shape {
  let flat = texts.join("x").replace(/'[^']*'/g, "x");
  while (/\([^()]*\)/.test(flat)) flat = flat.replace(/\([^()]*\)/g, "[]");
  const whole = /^\w*\[\](::\w+)*$/.test(flat) || /^CASE (?!.* END .).* END$/.test(flat);
  const enclosed = texts.slice(1).map((after, i) => {
    return /(\(|, |WHEN |THEN |ELSE )$/.test(texts[i]!) && /^(\)|,| THEN| WHEN| ELSE| END| AS )/.test(after);
  });
  return { level: whole ? LEVEL.atom : LEVEL.loose, enclosed };
}

/** A template of SQL. It adds the parentheses that its holes need. A string in a hole is SQL, never a value. */
export function sql(texts: TemplateStringsArray, ...holes: readonly (Sql | string)[]): Sql {
  if (!shapes.has(texts)) shapes.set(texts, shapeOf(texts));
  const { level, enclosed } = shapes.get(texts)!;
  const filled = holes.flatMap((hole, i) => [
    typeof hole === "string" || enclosed[i] ? hole : atLeast(LEVEL.atom, hole),
    texts[i + 1]!,
  ]);
  return pieces([texts[0]!, ...filled], level);
}

/** What flattening finds beside the text. */
export class Findings {
  /** The runtime's functions that it calls. */
  readonly helpers = new Set<string>();
  readonly types: Record<number, SlotType> = {};
  readonly notes: Note[] = [];
}

/** Flattens `text` for the runtime. A list with no optional item is joined here. */
export function toFragments(text: Sql, found = new Findings()): Fragment[] {
  const fragments: Fragment[] = [];
  const push = (fragment: Fragment): void => {
    const last = fragments.at(-1);
    if (typeof fragment === "string" && typeof last === "string") fragments[fragments.length - 1] = last + fragment;
    else if (fragment !== "") fragments.push(fragment);
  };
  const walk = (part: Part): void => {
    if (typeof part === "string") push(part);
    else if ("parts" in part) part.parts.forEach(walk);
    else if ("note" in part) found.notes.push(part.note);
    else if ("marked" in part) push({ meaning: part.meaning, parts: toFragments(part.marked, found) });
    else if ("bind" in part) {
      found.types[part.bind] = part.type;
      push(part.bind);
    } else if ("options" in part) {
      push({ slot: part.slot, options: part.options.map((each) => toFragments(each, found)) });
    } else if ("helper" in part) {
      found.helpers.add(part.helper);
      push(part.name);
    } else {
      const { prefix, separator } = part;
      const items = part.items.map((item) => toFragments(item, found)).filter((item) => item.length);
      if (items.some((item) => item.every((each) => typeof each === "object"))) push({ prefix, separator, items });
      else items.forEach((item, i) => [i ? separator : prefix, ...item].forEach(push));
    }
  };
  walk(text);
  return fragments;
}

/** Equal for two pieces that always give the same SQL. */
export const identity = (text: Sql): string => JSON.stringify(toFragments(text));
