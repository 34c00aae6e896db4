// Prints findings as tsc does, so that editors and CI tools that read its output can read this.
import { parse } from "../../read/project.js";
import { ts } from "../../typescript.js";
import type { Finding } from "./checker.js";
import type { CheckRun } from "./run.js";

const HOST: ts.FormatDiagnosticsHost = {
  getCanonicalFileName: (fileName) => fileName,
  getCurrentDirectory: () => process.cwd(),
  getNewLine: () => "\n",
};

export function formatFindings({ findings, sources }: CheckRun, pretty: boolean): string {
  function diagnosticOf({ fileName, start, end, code, category, message, related }: Finding): ts.Diagnostic {
    const text = fileName === undefined ? undefined : sources.original(fileName);
    const file = text === undefined ? undefined : parse(fileName!, text);
    const clamp = (offset: number): number => Math.min(Math.max(offset, 0), text?.length ?? 0);
    const relatedInformation = related.length ? related.map(diagnosticOf) : undefined;
    const length = clamp(end) - clamp(start);
    return { file, start: clamp(start), length, code, category, messageText: message, relatedInformation };
  }
  const diagnostics = findings.map(diagnosticOf);
  return pretty
    ? diagnostics.map((each) => `${ts.formatDiagnosticsWithColorAndContext([each], HOST)}\n`).join("")
    : ts.formatDiagnostics(diagnostics, HOST);
}

export const countErrors = ({ findings }: CheckRun): number =>
  findings.filter(({ category }) => category === ts.DiagnosticCategory.Error).length;

export const countWarnings = ({ findings }: CheckRun): number =>
  findings.filter(({ category }) => category === ts.DiagnosticCategory.Warning).length;

export const summaryOf = (errors: number): string => `Found ${errors} error${errors === 1 ? "" : "s"}.`;
