// One run of `tidychain check`: TypeScript's findings at their places in the source, and the chains' own.
import { resolve } from "node:path";
import type { Span } from "../../diagnostics/diagnostic.js";
import { ts } from "../../typescript.js";
import { CHAIN_ERROR_CODE, CHAIN_WARNING_CODE, problemsOf } from "../../typing/problems.js";
import type { Checker, Finding } from "./checker.js";
import { projectsFrom } from "./projects.js";
import { Sources } from "./sources.js";

export interface CheckOptions {
  readonly config: string;
  readonly overrides: Readonly<Record<string, unknown>>;
  /** Whether to check the projects that it refers to as well. */
  readonly build: boolean;
  readonly runExternalCode: boolean;
}

export interface CheckRun {
  readonly findings: readonly Finding[];
  readonly sources: Sources;
  readonly folders: readonly string[];
}

function inSource(finding: Finding, sources: Sources): Finding {
  const fileName = finding.fileName && resolve(finding.fileName);
  const range = fileName ? sources.view(fileName)?.mapped.toSource(finding) : undefined;
  return { ...finding, ...range, fileName, related: finding.related.map((each) => inSource(each, sources)) };
}

function chainFinding({ file, start, end }: Span, message: string, related: readonly Finding[] = []): Finding {
  const category = ts.DiagnosticCategory.Error;
  return { fileName: resolve(file.fileName), start, end, code: CHAIN_ERROR_CODE, category, message, related };
}

function chainFindings(path: string, sources: Sources): Finding[] {
  const surveyed = sources.survey(path);
  return (surveyed ? problemsOf(surveyed) : []).map(({ span, code, message, related }): Finding => {
    const notes = related.map((note) => chainFinding(note.span, note.message));
    const category = code === CHAIN_WARNING_CODE ? ts.DiagnosticCategory.Warning : ts.DiagnosticCategory.Error;
    return { ...chainFinding(span, message, notes), code, category };
  });
}

const compareText = (a = "", b = ""): number => Number(a > b) - Number(a < b);

export function runCheck(checker: Checker, { config, overrides, build, runExternalCode }: CheckOptions): CheckRun {
  const sources = new Sources();
  const projects = projectsFrom(config, build, sources.original);
  const found = new Map<string, Finding>();
  const placeOf = ({ fileName, start, end }: Finding): string => `${fileName} ${start} ${end}`;
  for (const { path, mappers } of projects.filter(({ isSolution }) => !isSolution)) {
    const { findings, files } = checker({
      config: path,
      overrides,
      // Whoever runs this command runs tidychain's code already. Other mappers need the flag, as they do with tsc.
      runExternalCode: runExternalCode || mappers.every((name) => name === "tidychain"),
      read: sources.checked,
    });
    const own = findings.map((finding) => inSource(finding, sources));
    // Both find a syntax error, or a table that is not imported.
    const taken = new Set(own.map(placeOf));
    const chains = files.flatMap((file) => chainFindings(file, sources)).filter((each) => !taken.has(placeOf(each)));
    for (const finding of [...own, ...chains]) found.set(`${placeOf(finding)} ${finding.message}`, finding);
  }
  const findings = [...found.values()].sort((a, b) => compareText(a.fileName, b.fileName) || a.start - b.start);
  return { findings, sources, folders: projects.flatMap(({ folders }) => folders) };
}
