import {
  type Advice,
  BuildError,
  contains,
  type Diagnostic,
  fail,
  failSilently,
  type Span,
  withRelated,
} from "../diagnostics/diagnostic.js";
import type { WarningName } from "../diagnostics/warnings.js";
import { LIMITS } from "../limits.js";
import type { Column, Guard } from "../plan/expr.js";
import type { QueryPlan } from "../plan/relation.js";
import type { ColumnType } from "../plan/types.js";
import type { DeclaredTable } from "../plan/table.js";
import type { Declarations } from "../read/declarations.js";
import type { Syntax } from "../read/syntax.js";
import type { Frame } from "./frame.js";
import { Parameters } from "./parameters.js";
import type { ColumnMention } from "./unused-variables.js";

/** What an editor asks about. It is filled in as far as a chain makes sense, so also for half-typed code. */
export interface Analysis {
  /** The files that declare the tables and chains that it reads. */
  readonly sourceFiles: Set<string>;
  readonly references: { readonly span: Span; readonly column: Column }[];
  /** The names after a dot, each with the type of what stands before it. */
  readonly receivers: { readonly span: Span; readonly type: ColumnType }[];
  /** As `references`, with those in the definitions and the chains that this one uses. */
  readonly uses: { readonly span: Span; readonly column: Column }[];
  /** The declared tables that it reads, also through other chains. */
  readonly tables: DeclaredTable[];
  /** The columns that exist within a span. Of those that hold a position, the last counts. */
  readonly scopes: { readonly span: Span; readonly columns: readonly Column[]; readonly right?: readonly Column[] }[];
}

/** Steps that are no verbs, which a layer above the resolver adds to the language. */
export interface Extension {
  /** The names of its steps, for suggestions. */
  readonly names: readonly string[];
  /** The steps that `syntax` joins, if it joins several. */
  readonly split: (syntax: Syntax) => readonly Syntax[] | undefined;
  /** The frame after the step, if the step is one of its own. */
  readonly apply: (context: Context, frame: Frame, syntax: Syntax) => Frame | undefined;
  /** Fails if this verb cannot follow what its steps have made of the frame. */
  readonly checkVerb: (frame: Frame, verb: string, span: Span) => void;
  /** The frame, for another chain to read. Fails if it has no rows to give. */
  readonly asSource: (frame: Frame, span: Span) => Frame;
  /** Runs after a chain's last step. */
  readonly finish: (context: Context, frame: Frame) => Frame;
}

/** The parts of the resolver that call one another in a circle, so that their files need not. */
export interface Grammar {
  readonly source: (context: Context, syntax: Syntax) => Frame;
  readonly isSource: (context: Context, syntax: Syntax) => boolean;
  readonly steps: (context: Context, frame: Frame, steps: readonly Syntax[]) => Frame;
  readonly extension: Extension;
}

/** A source from another module that has no `!!` values. */
export interface ImportedChain {
  readonly span: Span;
  /** The JavaScript that gives it, and the variable that this starts with. */
  readonly code: string;
  readonly name: string;
  readonly fingerprint: string;
}

/** A limit was passed. Nothing recovers from it, as going on would take as long again. */
export class LimitError extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

/** The state of resolving one chain. */
export class Context {
  readonly diagnostics: Diagnostic[] = [];
  readonly analysis: Analysis = {
    sourceFiles: new Set(),
    references: [],
    receivers: [],
    uses: [],
    tables: [],
    scopes: [],
  };
  readonly mentions: ColumnMention[] = [];
  /** What each `showQuery()` saw. */
  readonly shown: { readonly span: Span; readonly plan: QueryPlan }[] = [];
  /** Columns whose definition failed. A use of one is no further error. */
  readonly poisoned = new Set<number>();
  /** The mentions of the chains that are being read as sources, outermost first. */
  readonly trail: { readonly use: Span; readonly chain: Syntax }[] = [];
  readonly importedChains = new Map<string, ImportedChain>();
  parameters: Parameters;
  /** Of the `when`s around the current step. */
  guard: Guard = [];
  failures = 0;
  private readonly spent = { steps: 0, expressions: 0 };
  private depth = 0;

  constructor(
    readonly declarations: Declarations,
    readonly grammar: Grammar,
    readonly root: Span,
  ) {
    this.parameters = new Parameters(declarations);
  }

  /** Runs `work`. If that fails, notes the error and returns nothing, so that later errors are found too. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      this.failures++;
      const { diagnostic } = error;
      if (!diagnostic) return undefined;
      const uses = this.trail.toReversed().map(({ use }) => ({ span: use, message: "That chain is used here." }));
      this.diagnostics.push({ ...diagnostic, span: withRelated(diagnostic.span, ...uses) });
      return undefined;
    }
  }

  /** Notes a warning and goes on. A chain that is being read as a source has its warnings where it is declared. */
  warn(name: WarningName, span: Span, message: string, advice?: string | Advice): void {
    if (!this.trail.length) this.declarations.project.warn(name, span, message, advice);
  }

  /** Maps every item, reporting the errors of all of them before it fails. */
  all<Item, Result>(items: readonly Item[], work: (item: Item, index: number) => Result): Result[] {
    const results = items.map((item, i) => this.attempt(() => [work(item, i)] as const));
    return results.map((result) => (result ?? failSilently())[0]);
  }

  spend(what: "steps" | "expressions"): void {
    if (++this.spent[what] <= LIMITS[what]) return;
    const message = `This chain expands to more than ${LIMITS[what].toLocaleString("en")} ${what}, which is the limit.`;
    const hint = "Look for definitions or chains that each use the one before more than once.";
    throw new LimitError({ span: this.root, message, hint });
  }

  nested<T>(span: Span, work: () => T): T {
    this.spend("expressions");
    if (this.depth >= LIMITS.nesting) {
      fail(span, `This nests more than ${LIMITS.nesting} levels deep, which is the limit.`);
    }
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
    }
  }

  noteReference(span: Span, column: Column): void {
    this.analysis.uses.push({ span, column });
    if (contains(this.root, span)) this.analysis.references.push({ span, column });
  }

  noteReceiver(span: Span, type: ColumnType | undefined): void {
    if (type && contains(this.root, span)) this.analysis.receivers.push({ span, type });
  }

  noteScope(span: Span, columns: readonly Column[], right?: readonly Column[]): void {
    if (contains(this.root, span)) this.analysis.scopes.push({ span, columns, right });
  }
}
