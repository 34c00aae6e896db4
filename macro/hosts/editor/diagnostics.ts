// Chain errors and warnings, and their quick fixes.
import type { Span } from "../../diagnostics/diagnostic.js";
import { ignoreDirective } from "../../diagnostics/warnings.js";
import { scalarsIn } from "../../plan/types.js";
import { nodeAt } from "../../read/nodes.js";
import { ts } from "../../typescript.js";
import { CHAIN_ERROR_CODE, CHAIN_WARNING_CODE, problemsOf } from "../../typing/problems.js";
import type { View } from "../../typing/view.js";
import { textSpanOf } from "./cursor.js";
import type { TypeScript } from "./views.js";

export const CHAIN_CODES: readonly number[] = [CHAIN_ERROR_CODE, CHAIN_WARNING_CODE];

/** The errors and warnings of the view's chains, but for those that TypeScript `found` at the same place. */
export function chainDiagnostics(view: View, found: readonly ts.Diagnostic[], typescript: TypeScript): ts.Diagnostic[] {
  // tsserver reads only a name and line starts from a diagnostic's file.
  const fileOf = ({ file }: Span): ts.SourceFile =>
    "statements" in file
      ? (file as ts.SourceFile)
      : typescript.createSourceFile(file.fileName, file.text, typescript.ScriptTarget.JSON);
  const diagnosticAt = (span: Span, messageText: string): ts.Diagnostic => ({
    ...textSpanOf(span),
    file: fileOf(span),
    code: CHAIN_ERROR_CODE,
    category: typescript.DiagnosticCategory.Error,
    messageText,
  });
  return problemsOf(view)
    .filter(({ span }) => !found.some(({ start, length }) => start === span.start && length === span.end - span.start))
    .map(({ span, code, message, related }) => ({
      ...diagnosticAt(span, message),
      ...(code === CHAIN_WARNING_CODE && { code, category: typescript.DiagnosticCategory.Warning }),
      source: "tidychain",
      relatedInformation: related.length ? related.map((note) => diagnosticAt(note.span, note.message)) : undefined,
    }));
}

/**
 * Whether it says that a declaration file cannot name a json column's type. That is so only of the editor's view, which
 * names such types for hovers. The declarations that `tidychain emit` leads to reach them through their table.
 */
export function isAboutPrivateJson({ sites }: View, { code, messageText }: ts.Diagnostic): boolean {
  const isOfDeclarations = code >= 4000 && code < 4100;
  const isNamed = (path: string): boolean =>
    ts.flattenDiagnosticMessageText(messageText, "").includes(`"${path.replaceAll("\\", "/").replace(/\.\w+$/, "")}"`);
  const columns = isOfDeclarations ? sites.flatMap(({ report }) => report?.frame.columns ?? []) : [];
  return columns
    .flatMap(({ type }) => scalarsIn(type))
    .some((type) => type.kind === "json" && type.argument && isNamed(type.argument.fileName));
}

export function chainFixes(view: View, fileName: string, start: number, end: number): ts.CodeFixAction[] {
  const action = (description: string, span: ts.TextSpan, newText: string): ts.CodeFixAction => ({
    fixName: "tidychain",
    description,
    changes: [{ fileName, textChanges: [{ span, newText }] }],
  });
  function silencing(warning: string, span: Span): ts.CodeFixAction {
    // The span may lie within the text of a template.
    const node = ts.findAncestor(nodeAt(view.file, span.start), ts.isExpression);
    const place = { start: node?.getStart() ?? span.start, length: 0 };
    return action(`Silence ${warning} here`, place, `/* ${ignoreDirective(warning)} */ `);
  }
  return problemsOf(view)
    .filter(({ span }) => span.start <= end && start <= span.end)
    .flatMap(({ span, fixes, warning }) => [
      ...fixes.map(({ title, replacement }) => action(title, textSpanOf(span), replacement)),
      ...(warning ? [silencing(warning, span)] : []),
    ]);
}

/** Editors ask for fixes only of the codes that TypeScript lists, and it has no public way to add one. */
export function announceFixes(typescript: TypeScript): void {
  const { codefix } = typescript as { codefix?: { registerCodeFix?: (fix: object) => void } };
  if (typescript.getSupportedCodeFixes().includes(String(CHAIN_ERROR_CODE))) return;
  codefix?.registerCodeFix?.({ errorCodes: CHAIN_CODES, getCodeActions: () => undefined });
}
