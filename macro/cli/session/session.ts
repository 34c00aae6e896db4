// What `query` and `repl` share: sources as variables, and code that is compiled for their engine and run on the spot.
import { basename } from "node:path";
import type { Query } from "../../../runtime/contract/query.js";
import type { Database } from "../../../runtime/database/database.js";
import * as tidychain from "../../../runtime/index.js";
import { type Compilation, compile } from "../../compile.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { renderDiagnostics, renderWarning } from "../../diagnostics/render.js";
import { MACRO_MODULE } from "../../read/macro-uses.js";
import { parse, type ReadFile } from "../../read/project.js";
import { bindingsOf, identifiersIn } from "../../read/scopes.js";
import { Modules, namesDeclaredIn, type Outcome, type Snippet, syntaxErrorsOf } from "./modules.js";
import type { Source } from "./sources.js";

/** Code that cannot be run. Its message is whole, with code frames. */
export class CompileError extends Error {}

export const WRITE_ADVICE = "Start the command with --write to allow that.";

/** The names that need no import, and their modules. */
export const BUILT_IN: ReadonlyMap<string, string> = new Map([
  ...Object.keys(tidychain).map((name) => [name, "tidychain"] as const),
  ["chain", MACRO_MODULE],
  ["define", MACRO_MODULE],
  ["draw", "tidychain/plot"],
  ["writeFile", "tidychain/files"],
]);

/** `text`, with what goes around it. */
export type Input = Pick<Snippet, "label" | "text"> & Partial<Snippet>;

interface Prepared {
  readonly path: string;
  /** Those that it declares. */
  readonly names: readonly string[];
}

export interface SessionOptions {
  readonly mayWrite: boolean;
  readonly warn: (message: string) => void;
}

const sourceFilesOf = ({ chains }: Compilation): string[] =>
  chains.flatMap(({ analysis }) => [...analysis.sourceFiles]);

export class Session {
  private readonly modules = new Modules();
  /** The module that each variable comes from. */
  private readonly origins = new Map<string, string>(BUILT_IN);
  /** By their modules' paths. */
  private readonly sourcesByPath = new Map<string, Source>();
  private readonly warned = new Set<Source>();
  /** The database of each module's chains, by the module's name. */
  private readonly databases = new Map<string, Database>();

  /** `db` is for the chains that read none of the sources. */
  constructor(
    readonly db: Database,
    sources: readonly Source[],
    private readonly options: SessionOptions,
  ) {
    // All are added before any is a variable, as a table named `text` must not hide the function from the others.
    for (const source of sources) {
      const text = source.declaration.replace(/^export /m, "");
      const { path } = this.prepare({ label: `declaration of ${source.name}`, text, isPlain: true });
      this.sourcesByPath.set(path, source);
    }
    for (const [path, { name }] of this.sourcesByPath) this.origins.set(name, path);
  }

  get names(): string[] {
    return [...this.origins.keys()];
  }

  /** The source that a variable stands for, unless it has been declared again. */
  sourceNamed(name: string): Source | undefined {
    return this.sourcesByPath.get(this.origins.get(name) ?? "");
  }

  /** The database that holds what a chain reads. */
  databaseOf(query: Pick<Query, "chain">): Database {
    return this.databases.get(basename(query?.chain?.at ?? "").split(":")[0]!) ?? this.db;
  }

  /** Makes a module of an input, which imports the variables that it mentions and exports those that it declares. */
  private prepare({ label, text, before = "", after = "", isPlain }: Input): Prepared {
    const file = parse("input.ts", before + text + after);
    const names = namesDeclaredIn(file);
    const mentioned = [...identifiersIn(file).keys()];
    const imports = mentioned.flatMap((name) => {
      if (!this.origins.has(name) || bindingsOf(file)!.has(name)) return [];
      const origin = JSON.stringify(this.origins.get(name));
      return isPlain ? `const { ${name} } = require(${origin});` : `import { ${name} } from ${origin};`;
    });
    const exports = isPlain
      ? names.map((name) => `exports.${name} = ${name};`).join("")
      : `export { ${names.join()} };`;
    const snippet = { label, text, isPlain, before: `${imports.join("")}\n${before}`, after: `${after}\n;${exports}` };
    return { path: this.modules.add(snippet), names };
  }

  /** The input as a module, for an editor's questions. Its text starts at `offset`. */
  draft(text: string): { path: string; text: string; offset: number; readFile: ReadFile } {
    const { path } = this.prepare({ label: "draft", text });
    const whole = this.modules.textOf(path)!;
    return { path, text: whole, offset: whole.indexOf("\n") + 1, readFile: this.modules.readerFor("duckdb") };
  }

  private refuse(diagnostics: readonly Diagnostic[]): never {
    const typed = diagnostics.map((each) => ({ ...each, span: this.modules.asTyped(each.span) }));
    throw new CompileError(renderDiagnostics(typed));
  }

  /** Compiles for the engine of the sources that the module's chains turn out to read. */
  private compile(path: string): Compilation {
    const text = this.modules.textOf(path)!;
    const compileFor = ({ dialect }: Database): Compilation =>
      compile(path, text, { readFile: this.modules.readerFor(dialect) });
    const first = compileFor(this.db);
    const read = [path, ...sourceFilesOf(first)].flatMap((each) => this.sourcesByPath.get(each) ?? []);
    const db = read[0]?.db ?? this.db;
    const stranger = read.find((source) => source.db !== db);
    if (stranger) {
      const problem = `${read[0]!.name} and ${stranger.name} are in different databases, and one input can read only one.`;
      throw new CompileError(`error: ${problem}\nhint: Collect the rows of one, and pass them on with inline.`);
    }
    this.databases.set(basename(path), db);
    return db.dialect === this.db.dialect ? first : compileFor(db);
  }

  private check(path: string, { diagnostics, chains }: Compilation): void {
    const syntaxErrors = syntaxErrorsOf(parse(path, this.modules.textOf(path)!));
    if (syntaxErrors.length) this.refuse(syntaxErrors.slice(0, 1));
    if (diagnostics.length) this.refuse(diagnostics);
    const write = chains.find(({ frame }) => frame.write);
    if (write && !this.options.mayWrite) {
      this.refuse([{ span: write.span, message: "This chain writes to the database.", hint: WRITE_ADVICE }]);
    }
  }

  /** A source is warned of, and run, when it is first used. A database may have thousands. */
  private async loadSources(path: string, compilation: Compilation): Promise<void> {
    const read = sourceFilesOf(compilation);
    const text = this.modules.textOf(path)!;
    for (const [own, source] of this.sourcesByPath) {
      if (read.includes(own) && !this.warned.has(source)) {
        this.warned.add(source);
        for (const warning of source.warnings) this.options.warn(`warning: ${warning}`);
      }
      if (this.modules.hasRun(own) || !text.includes(JSON.stringify(own))) continue;
      const declaration = this.compile(own);
      this.check(own, declaration);
      await this.modules.run(own, declaration, [source.name]);
    }
  }

  /** Compiles and runs an input. If it ends well, what it declares is there for the inputs that follow. */
  async evaluate(input: Input): Promise<Outcome> {
    const { path, names } = this.prepare(input);
    const compilation = this.compile(path);
    await this.loadSources(path, compilation);
    this.check(path, compilation);
    for (const warning of compilation.warnings) {
      // A column may have the name of a variable that the session imported, and the user never wrote.
      if (warning.span.related?.some(({ span }) => this.modules.isBeforeTyped(span))) continue;
      this.options.warn(renderWarning({ ...warning, span: this.modules.asTyped(warning.span) }));
    }
    for (const note of compilation.notes) this.options.warn(note);
    const outcome = await this.modules.run(path, compilation, names);
    for (const name of names) this.origins.set(name, path);
    return outcome;
  }
}

/** An error of a command's own work, as a message. The place of a chain that has no file would say nothing. */
export function describeError(error: unknown): string {
  if (error instanceof CompileError) return error.message;
  if (!(error instanceof Error)) return `error: ${String(error)}`;
  const label = error.name === "Error" || error.name === "TidychainError" ? "error" : error.name;
  const message = error.message.replace(/\nChain: .*| at tidychain-input-[\w.:]*\d/g, "");
  // Only the engine's own complaints are about the SQL.
  return `${label}: ${"code" in error && error.code === "DATABASE" ? message : message.replace(/\nSQL: [^]*/, "")}`;
}
