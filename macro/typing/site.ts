// One call of a macro, with all that its types are made from.
import { type ChainReport, type Compilation, compile } from "../compile.js";
import { BuildError, type Span } from "../diagnostics/diagnostic.js";
import { syntaxOf } from "../read/convert.js";
import { Declarations } from "../read/declarations.js";
import { findMacroUses, type MacroCall } from "../read/macro-uses.js";
import { Project, type ReadFile, spanOf } from "../read/project.js";
import { type Call, isCallOf, type Syntax } from "../read/syntax.js";
import type { JsonType } from "../plan/types.js";
import type { ts } from "../typescript.js";
import { carriedBy, jsonSpeller, type JsonSpelling, UNKNOWN_JSON } from "./json.js";
import { type Mention, mentionsIn } from "./mentions.js";
import { rowType, type Vocabulary } from "./spell.js";

export interface Site extends MacroCall {
  readonly span: Span;
  /** Absent for a definition, for a chain that is part of another, and for one that nests too deeply to read. */
  readonly report?: ChainReport;
  readonly mentions: readonly Mention[];
  /** What a definition's value holds: what it takes from JavaScript, and then the tables whose types it carries. */
  readonly captures: readonly Syntax[];
  readonly carried: readonly Syntax[];
  readonly isPlot: boolean;
  /** By its text, which tells even if the chain has errors. */
  readonly endsInPage?: boolean;
  readonly json: (type: JsonType, runtime: string) => JsonSpelling;
}

export interface Survey {
  readonly file: ts.SourceFile;
  readonly compilation: Compilation;
  /** In source order, so a call comes before those within it. */
  readonly sites: readonly Site[];
  readonly declarations: Declarations;
}

const startsPlot = (step: Syntax): boolean =>
  isCallOf(step, "ggplot") || (step.kind === "binary" && startsPlot(step.left));

function siteOf(declarations: Declarations, use: MacroCall, report: ChainReport | undefined): Site {
  const site = { ...use, span: spanOf(use.node), report, mentions: [], captures: [], carried: [], isPlot: false };
  try {
    const call = syntaxOf(use.node) as Call;
    const columns = report?.analysis.references.map(({ span }) => span);
    const mentions = mentionsIn(declarations, call, columns);
    const json = jsonSpeller(declarations, call, mentions);
    const isPlot = Boolean(report?.frame.plot) || call.args.some(startsPlot);
    const endsInPage = call.args.some((step) => isCallOf(step, "page"));
    if (use.macro === "chain") return { ...site, mentions, json, isPlot, endsInPage };
    return { ...site, mentions, json, captures: declarations.captures(call), carried: carriedBy(declarations, call) };
  } catch (error) {
    // The compilation has met the same fault, and reports it.
    if (error instanceof BuildError || error instanceof RangeError) return { ...site, json: () => UNKNOWN_JSON };
    throw error;
  }
}

/** Compiles a file, and looks at each of its chains and definitions. */
export function survey(path: string, text: string, readFile?: ReadFile): Survey {
  const compilation = compile(path, text, { readFile });
  const project = new Project(readFile);
  const file = project.open(path, text)!;
  const declarations = new Declarations(project);
  const reports = new Map(compilation.chains.map((report) => [report.span.start, report]));
  const sites = findMacroUses(file).calls.map((use) => siteOf(declarations, use, reports.get(use.node.getStart())));
  return { file, compilation, sites, declarations };
}

/** The type of a chain's value. One with errors has rows of `any`, so that its errors bring no others. */
export function resultType({ report, isPlot, endsInPage }: Site, vocabulary: Vocabulary): string {
  if (isPlot) return 'import("tidychain/plot").Figure';
  const { runtime } = vocabulary;
  if (!report || report.failed) return `${runtime}.${endsInPage ? "PagedQuery" : "Query"}<any>`;
  return `${runtime}.${report.frame.page ? "PagedQuery" : "Query"}<${rowType(report.frame.columns, vocabulary)}>`;
}
