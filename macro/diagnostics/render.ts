import { isAbsolute, relative } from "node:path";
import { codeFrameColumns } from "@babel/code-frame";
import type { Diagnostic, Span } from "./diagnostic.js";
import { positionOf } from "./position.js";
import { ignoreDirective, type Warning } from "./warnings.js";

const MAX_RELATED = 4;
const MAX_LINE_LENGTH = 240;

/** `file:line:column`, with the file's path from `root` if it lies within it, or `always`. */
export function locationOf(span: Span, root: string, always = false): string {
  const path = relative(root, span.file.fileName);
  const { line, column } = positionOf(span.file, span.start);
  return `${!always && (path.startsWith("..") || isAbsolute(path)) ? span.file.fileName : path.replaceAll("\\", "/")}:${line}:${column}`;
}

function codeFrame(span: Span): string {
  const start = positionOf(span.file, span.start);
  const end = positionOf(span.file, span.end);
  // A very long line is shown from just before the fault.
  const skipped = start.column > MAX_LINE_LENGTH - 40 ? start.column - 40 : 0;
  const lines = span.file.text
    .replace(/^\uFEFF/, "")
    .split(/\r\n|[\n\r\u2028\u2029]/, start.line + 1)
    .map((line) => line.slice(skipped, skipped + MAX_LINE_LENGTH));
  const lineEnd = (lines[start.line - 1] ?? "").length + 1;
  const marked = {
    start: { line: start.line, column: start.column - skipped },
    end: { line: start.line, column: end.line === start.line ? Math.min(end.column - skipped, lineEnd) : lineEnd },
  };
  return codeFrameColumns(lines.join("\n"), marked, { linesAbove: 1, linesBelow: 1 });
}

function render({ span, message, hint, warning }: Diagnostic, severity: "error" | "warning", root: string): string {
  const related = span.related ?? [];
  const shown = related.length > MAX_RELATED ? [...related.slice(0, MAX_RELATED - 1), ...related.slice(-1)] : related;
  return [
    `${locationOf(span, root)}: ${severity}: ${message}`,
    codeFrame(span),
    ...(hint ? [`hint: ${hint}`] : []),
    ...(warning ? [`hint: If this is meant, write above it: // ${ignoreDirective(warning)}`] : []),
    ...shown.flatMap((note) => [`${locationOf(note.span, root)}: note: ${note.message}`, codeFrame(note.span)]),
  ].join("\n");
}

export const renderDiagnostic = (diagnostic: Diagnostic, root: string): string => render(diagnostic, "error", root);

export const renderDiagnostics = (diagnostics: readonly Diagnostic[], root: string = process.cwd()): string =>
  diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, root)).join("\n\n");

export const renderWarning = (warning: Warning, root: string = process.cwd()): string =>
  render(warning, "warning", root);
