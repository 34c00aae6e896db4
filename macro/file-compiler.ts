// Takes each call of a macro in one file through the stages.
import { PAGE_SLOTS } from "../runtime/contract/pages.js";
import { BuildError, contains, type Diagnostic, fail, type Span, withRelated } from "./diagnostics/diagnostic.js";
import { locationOf } from "./diagnostics/render.js";
import { levelOf, type Warning, type WarningLevels } from "./diagnostics/warnings.js";
import { DIALECTS } from "./dialects/index.js";
import { type ChainToEmit, emitChain, emitDefine } from "./emit/chain.js";
import type { Edit } from "./emit/imports.js";
import { emitPlot, queriesOf } from "./emit/plot.js";
import { type PrintedStatement, sampleSql, statementOf } from "./emit/statement.js";
import { LIMITS } from "./limits.js";
import type { QueryPlan } from "./plan/relation.js";
import { PLOTS } from "./plot/steps.js";
import { readConfig } from "./read/config.js";
import { syntaxOf } from "./read/convert.js";
import { Declarations } from "./read/declarations.js";
import { isIgnored } from "./read/ignore-comments.js";
import { type MacroCall, syntaxErrorsIn } from "./read/macro-uses.js";
import { type Project, spanOf } from "./read/project.js";
import type { Call } from "./read/syntax.js";
import { resolve } from "./resolve/chain.js";
import type { Analysis } from "./resolve/context.js";
import type { Frame } from "./resolve/frame.js";
import type { Parameters } from "./resolve/parameters.js";
import { type ColumnMention, warnOfUnusedVariables } from "./resolve/unused-variables.js";
import { type Dialect, Unsupported } from "./sql/dialect.js";
import { printWrite } from "./sql/any-write.js";
import { printQuery } from "./sql/statement.js";
import { uncastSlot } from "./sql/writes.js";

/** What the compiler found out about one chain. With errors in it, as much as it could. */
export interface ChainReport extends ChainToEmit {
  readonly analysis: Analysis;
  readonly failed: boolean;
}

/** A chain's SQL for each engine, for people to read. */
export function readableSql({
  statements,
  parameters,
}: Pick<ChainToEmit, "statements" | "parameters">): { dialect: string; sql: string }[] {
  const isKey = (own: Parameters, index: number): boolean => {
    const slot = own.slots[index]!;
    if (slot.kind === "borrowed") return isKey(slot.source, slot.index);
    return slot.kind === "checked" && slot.check.kind !== "changes" && slot.check.kind !== "hasChange";
  };
  const keys = new Set(parameters.slots.flatMap((_, i) => (isKey(parameters, i) ? [i] : [])));
  return statements.map((each) => ({
    dialect: each.dialect.name,
    sql: sampleSql(each, each.bulk ? new Set([uncastSlot(each.bulk.width)]) : keys),
  }));
}

type Printable = Pick<Frame, "relation" | "columns" | "order" | "write" | "page">;

/** A page's keys follow its columns, but only for `db.page`. */
function planOf(frame: Printable, dialect: Dialect): QueryPlan {
  const { page, columns } = frame;
  if (!page) return frame;
  if (!dialect.functions.keysBeyond) {
    const hint = "It enforces no unique key, so a cursor could skip rows. Use head(n, { $offset }).";
    fail(page.span, `${dialect.title} cannot run \`page\`.`, hint);
  }
  const guard = [{ slot: page.paging.base + PAGE_SLOTS.looksAhead, is: 1, of: 2 }];
  return { ...frame, columns: [...columns, ...page.keyColumns], optional: { from: columns.length, guard } };
}

function print(frame: Printable, dialect: Dialect, span: Span): PrintedStatement {
  try {
    const { text, bulk } = frame.write
      ? printWrite(frame.write, dialect)
      : { text: printQuery(planOf(frame, dialect), dialect) };
    dialect.check?.(text);
    if (text.length <= LIMITS.sqlLength) return statementOf(dialect, text, bulk);
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    fail(span, `${dialect.title} cannot run ${error.message}.`);
  }
  return fail(
    span,
    `This chain's SQL would be longer than ${LIMITS.sqlLength.toLocaleString("en")} characters, which is the limit.`,
  );
}

export class FileCompiler {
  readonly edits: Edit[] = [];
  readonly chains: ChainReport[] = [];
  readonly diagnostics: Diagnostic[] = [];
  readonly warnings: Warning[] = [];
  /** The warnings that the settings make errors. Unlike other errors, they leave a chain its type. */
  readonly fatalWarnings: Warning[] = [];
  readonly notes: string[] = [];
  readonly hoisted: string[] = [];
  private readonly mentions: ColumnMention[] = [];
  private readonly declarations: Declarations;
  private dialects: readonly Dialect[] = [];
  private root = "";
  private levels: WarningLevels = {};

  constructor(
    project: Project,
    path: string,
    /** Starts every generated name. */
    readonly prefix: string,
  ) {
    this.declarations = new Declarations(project);
    this.attempt(undefined, () => {
      const { root, dialects, warnings, client } = readConfig(project, path, Object.keys(DIALECTS));
      this.root = root;
      this.dialects = dialects.map((name) => {
        const dialect = DIALECTS[name]!;
        return (client && dialect.forClient?.(client)) || dialect;
      });
      this.levels = warnings;
    });
  }

  private attempt<T>(span: Span | undefined, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof BuildError) this.diagnostics.push(...(error.diagnostic ? [error.diagnostic] : []));
      else if (error instanceof RangeError && span) {
        this.diagnostics.push({ span, message: "This is too large, or nests too deeply, to compile." });
      } else throw error;
      return undefined;
    }
  }

  compile({ macro, node }: MacroCall, outer: Edit | undefined): Edit | undefined {
    const span = spanOf(node);
    // A chain within a chain is part of it, unless it stands in JavaScript that stays.
    if (outer && !outer.pieces.some((piece) => typeof piece !== "string" && contains(piece.span, span))) {
      return undefined;
    }
    const syntaxErrors = syntaxErrorsIn(node);
    this.diagnostics.push(...syntaxErrors);
    const pieces = this.attempt(span, () => {
      const call = syntaxOf(node) as Call;
      if (macro === "chain") return this.chain(call, syntaxErrors.length > 0);
      if (call.args.length !== 1) {
        fail(span, "`define` takes one argument.", "Write define((x) => x * 2), or define(() => [step, step]).");
      }
      return emitDefine(this.declarations.captures(call));
    });
    // Some failures count on another's message. None may go through without any.
    if (!pieces && !this.diagnostics.length) this.diagnostics.push({ span, message: "This cannot be compiled." });
    this.takeWarnings(span);
    const edit = { span, pieces: pieces ?? ["undefined"] };
    this.edits.push(edit);
    return edit;
  }

  /** Gives the warnings that depend on all of the file's chains. */
  finish(): void {
    const [first] = this.edits;
    if (!first) return;
    warnOfUnusedVariables(this.declarations, this.mentions);
    this.takeWarnings(first.span);
  }

  /** Sorts out the warnings that arose while the call at `use` was compiled. */
  private takeWarnings(use: Span): void {
    for (const raised of this.declarations.project.warnings.splice(0)) {
      const places = [raised.span, ...(raised.span.related ?? []).map((note) => note.span)];
      const isShownHere = places.some(({ file }) => file === use.file);
      const span = isShownHere ? raised.span : withRelated(raised.span, { span: use, message: "It is used here." });
      const warning = { ...raised, span };
      const level = levelOf(warning, this.levels);
      if (level === "off" || isIgnored(warning)) continue;
      (level === "error" ? this.fatalWarnings : this.warnings).push(warning);
    }
  }

  private chain(call: Call, isMalformed: boolean): Edit["pieces"] | undefined {
    const { span } = call;
    const { frame, context, diagnostics } = resolve(this.declarations, call, PLOTS);
    const { parameters, analysis, shown } = context;
    this.diagnostics.push(...diagnostics);
    for (const mention of context.mentions) {
      if (mention.syntax.span.file === span.file) this.mentions.push(mention);
    }
    const isSound = !isMalformed && !diagnostics.length && !context.failures;
    const layers = isSound && frame.plot ? queriesOf(frame.plot.figure!, parameters) : undefined;
    const queries = layers ?? (isSound ? [{ frame, span }] : []);
    const statements = queries.flatMap((query) =>
      this.dialects.flatMap((dialect) => this.attempt(span, () => print(query.frame, dialect, query.span)) ?? []),
    );
    const report = {
      span,
      frame,
      parameters,
      statements,
      analysis,
      importedChains: [...context.importedChains.values()],
      failed: !isSound || statements.length < queries.length * this.dialects.length,
    };
    const number = this.chains.push(report);
    if (report.failed) return undefined;
    const locate = (place: Span): string => locationOf(place, this.root, true);
    for (const { span: place, plan } of shown) {
      const sofar = readableSql({
        parameters,
        statements: this.dialects.map((dialect) => print(plan, dialect, place)),
      });
      this.notes.push(...sofar.map(({ dialect, sql }) => `-- ${locate(place)} (${dialect})\n${sql}`));
    }
    const { prefix } = this;
    const names = { runtime: prefix, make: `${prefix}Chain${number}`, compiled: `${prefix}Compiled${number}` };
    const { pieces, hoisted } = layers ? emitPlot(report, layers, names, locate) : emitChain(report, names, locate);
    this.hoisted.push(hoisted);
    return pieces;
  }
}
