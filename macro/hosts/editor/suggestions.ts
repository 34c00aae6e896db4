// The lists that completions are made of.
import type { Column } from "../../plan/expr.js";
import { syntaxOf } from "../../read/convert.js";
import { bindingsOf } from "../../read/scopes.js";
import { spellColumn } from "../../resolve/lookup.js";
import { ts } from "../../typescript.js";
import type { Site, Survey } from "../../typing/site.js";
import { columnType } from "./hover.js";
import type { Words } from "./vocabulary.js";

export interface Suggestion {
  readonly name: string;
  readonly kind: "property" | "function" | "method" | "keyword" | "string" | "parameter";
  /** What to type for it, where that is not its name. */
  readonly text?: string;
  readonly column?: Column;
  readonly detail?: string;
  readonly summary?: string;
}

export interface Suggestions {
  /** Those that are likeliest come first. */
  readonly groups: readonly (readonly Suggestion[])[];
  /** Whether the names of JavaScript belong there too. */
  readonly withJavaScript?: boolean;
}

export const plain = (names: Iterable<string>, kind: Suggestion["kind"]): Suggestion[] =>
  [...names].map((name) => ({ name, kind }));

const byWords = new WeakMap<Words, readonly Suggestion[]>();

/** Each list is made once, as the mapper asks at every name of a file. */
export function words(all: Words, kind: Suggestion["kind"] = "function"): readonly Suggestion[] {
  if (!byWords.has(all)) {
    byWords.set(
      all,
      [...all].map(([name, { usage, summary }]) => ({ name, kind, detail: usage, summary })),
    );
  }
  return byWords.get(all)!;
}

export const columnsAs = (columns: readonly Column[], spell: (name: string) => string): Suggestion[] =>
  columns.map((column) => ({
    name: column.name,
    kind: "property",
    text: spell(column.name),
    column,
    detail: `(column) ${column.name}: ${columnType(column)}`,
  }));

export const spellKey = (name: string): string => (spellColumn(name) === name ? name : JSON.stringify(name));

/** The names that one scope binds to tables, chains and definitions. */
type Declared = readonly { readonly name: string; readonly kind: string }[];

const declaredBySurvey = new WeakMap<Survey, Map<ts.Node, Declared>>();

function declaredIn(surveyed: Survey, scope: ts.Node): Declared {
  const known = declaredBySurvey.get(surveyed) ?? new Map<ts.Node, Declared>();
  declaredBySurvey.set(surveyed, known);
  if (known.has(scope)) return known.get(scope)!;
  const declared = [...(bindingsOf(scope) ?? [])].flatMap(([name, declaration]) => {
    const from = ts.findAncestor(declaration, ts.isImportDeclaration)?.moduleSpecifier as ts.StringLiteral | undefined;
    // Reading every package that a file imports would hold up the first completion for seconds.
    if (from && /^(@[\w-]+\/)?[\w-]+$/.test(from.text)) return [];
    const identifier = ts.getNameOfDeclaration(declaration as ts.Declaration);
    const kind = identifier && surveyed.declarations.peek(syntaxOf(identifier))?.kind;
    return kind ? [{ name, kind }] : [];
  });
  known.set(scope, declared);
  return declared;
}

function scopesAround(place: ts.Node): ts.Node[] {
  const scopes: ts.Node[] = [];
  for (let scope: ts.Node | undefined = place; scope; scope = scope.parent) if (bindingsOf(scope)) scopes.push(scope);
  return scopes;
}

/** The definitions in scope, and the parameters of the functions within the chain. */
export function namesInScope(surveyed: Survey, site: Site, place: ts.Node): Suggestion[] {
  return scopesAround(place).flatMap((scope) => {
    const isWithinChain = scope.getStart() > site.span.start;
    if (isWithinChain) return plain(bindingsOf(scope)!.keys(), "parameter");
    const definitions = declaredIn(surveyed, scope).filter(({ kind }) => kind === "define");
    return definitions.map(({ name }): Suggestion => ({ name, kind: "function", detail: `(definition) ${name}` }));
  });
}

/** The tables and chains in scope. */
export function sourcesInScope(surveyed: Survey, place: ts.Node): Suggestion[] {
  const declared = scopesAround(place).flatMap((scope) => declaredIn(surveyed, scope));
  return plain(
    declared.flatMap(({ name, kind }) => (kind === "table" || kind === "chain" ? [name] : [])),
    "property",
  );
}
