// Chain errors and warnings in the form that type checkers report theirs: a place in the file that is being checked, and a text.
import { resolve } from "node:path";
import type { Diagnostic, Fix, Related, Span } from "../diagnostics/diagnostic.js";
import { nodeAt } from "../read/nodes.js";
import { ts } from "../typescript.js";
import type { Survey } from "./site.js";

/** Tools that read tsc's output want a number, and TypeScript has none near this one. */
export const CHAIN_ERROR_CODE = 770001;
export const CHAIN_WARNING_CODE = 770002;

export interface ChainProblem {
  readonly span: Span;
  readonly code: typeof CHAIN_ERROR_CODE | typeof CHAIN_WARNING_CODE;
  readonly message: string;
  readonly related: readonly Related[];
  readonly fixes: readonly Fix[];
  /** The name by which a comment silences it. */
  readonly warning?: string;
}

/** In `{ name }` the name is also a key, which cannot be `!!name` or `col("name")`. */
function keepingKey(span: Span, fixes: readonly Fix[]): readonly Fix[] {
  const { parent } = nodeAt(span.file as ts.SourceFile, span.start);
  if (!parent || !ts.isShorthandPropertyAssignment(parent)) return fixes;
  const isName = ({ replacement }: Fix): boolean => /^[\p{ID_Continue}$]+$/u.test(replacement);
  return fixes.map((fix) => (isName(fix) ? fix : { ...fix, replacement: `${parent.name.text}: ${fix.replacement}` }));
}

/** `fallback` lies in the file that is being checked, and is the place for a fault that has none there. */
export function problemOf({ span, message, hint, fixes = [], warning }: Diagnostic, fallback: Span): ChainProblem {
  const isHere = (place: Span): boolean => resolve(place.file.fileName) === fallback.file.fileName;
  const text = [message, hint, warning && `(${warning})`].filter(Boolean).join(" ");
  const problem = { code: CHAIN_ERROR_CODE, message: text, warning } as const;
  const related = span.related ?? [];
  if (isHere(span)) return { ...problem, span, related, fixes: keepingKey(span, fixes) };
  // The fault lies in a schema, a definition or a package.json, and shows where this file leads to it.
  const use = related.findLast((each) => isHere(each.span));
  return {
    ...problem,
    span: use?.span ?? fallback,
    related: [{ span, message: "The cause is here." }, ...related.filter((each) => each !== use)],
    fixes: [],
  };
}

export function problemsOf({ file, sites: [first], compilation }: Survey): ChainProblem[] {
  const fallback = { file, start: first?.span.start ?? 0, end: first?.node.expression.end ?? 0 };
  return [
    ...compilation.diagnostics.map((each) => problemOf(each, fallback)),
    ...compilation.warnings.map((each): ChainProblem => ({ ...problemOf(each, fallback), code: CHAIN_WARNING_CODE })),
  ];
}
