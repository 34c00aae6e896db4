// Chain errors in the form that type checkers report theirs: a place in the file that is being checked, and a text.
import { resolve } from "node:path";
import type { Diagnostic, Fix, Related, Span } from "../diagnostics/diagnostic.js";
import type { Survey } from "./site.js";

/** Tools that read tsc's output want a number, and TypeScript has none near this one. */
export const CHAIN_ERROR_CODE = 770001;

export interface ChainProblem {
  readonly span: Span;
  readonly message: string;
  readonly related: readonly Related[];
  readonly fixes: readonly Fix[];
}

function problemOf({ span, message, hint, fixes = [] }: Diagnostic, { file, sites }: Survey): ChainProblem {
  const isHere = (place: Span): boolean => resolve(place.file.fileName) === file.fileName;
  const text = hint ? `${message} ${hint}` : message;
  const related = span.related ?? [];
  if (isHere(span)) return { span, message: text, related, fixes };
  // The fault lies in a schema, a definition or a package.json, and shows where this file leads to it.
  const use = related.findLast((each) => isHere(each.span));
  const end = sites[0]?.node.expression.end ?? 0;
  return {
    span: use?.span ?? { file, start: sites[0]?.span.start ?? 0, end },
    message: text,
    related: [{ span, message: "The cause is here." }, ...related.filter((each) => each !== use)],
    fixes: [],
  };
}

export const problemsOf = (survey: Survey): ChainProblem[] =>
  survey.compilation.diagnostics.map((diagnostic) => problemOf(diagnostic, survey));
