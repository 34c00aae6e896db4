// Compiles and runs code that was typed and has no file. Each piece is a module that imports the names of earlier
// ones, so a chain sees tables, chains and definitions just as it does in an application.
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import vm from "node:vm";
import type { DialectName } from "../../../runtime/contract/statement.js";
import type { Compilation } from "../../compile.js";
import type { Diagnostic, Span } from "../../diagnostics/diagnostic.js";
import { applyEdits } from "../../hosts/transform.js";
import { MACRO_MODULE } from "../../read/macro-uses.js";
import { parse, readFromDisk, type ReadFile } from "../../read/project.js";
import { bindingsOf } from "../../read/scopes.js";
import { ts } from "../../typescript.js";

/** Code that a person typed, with what the session puts around it. */
export interface Snippet {
  /** What messages call it. */
  readonly label: string;
  readonly before: string;
  readonly text: string;
  readonly after: string;
  /** It is CommonJS with no types, and is spared the time that TypeScript takes to start. */
  readonly isPlain?: boolean;
}

/** A module's top-level variables, which stay live. */
export type Variables = Record<string, unknown>;

export interface Outcome {
  readonly variables: Variables;
  /** Of its last statement, if that is an expression. */
  readonly value?: unknown;
}

export const ownRequire = createRequire(join(__dirname, "..", "..", "..", "..", "..", "package.json"));

/** The names that a module declares at its top level, without those of the macro. */
export function namesDeclaredIn(file: ts.SourceFile): string[] {
  const isMacro = (node: ts.Node): boolean =>
    ts.findAncestor(node, ts.isImportDeclaration)?.moduleSpecifier.getText().slice(1, -1) === MACRO_MODULE;
  return [...bindingsOf(file)!].flatMap(([name, declaration]) => (isMacro(declaration) ? [] : [name]));
}

export function syntaxErrorsOf(file: ts.SourceFile): Diagnostic[] {
  const { parseDiagnostics } = file as ts.SourceFile & { parseDiagnostics: readonly ts.DiagnosticWithLocation[] };
  return parseDiagnostics.map(({ start, length, messageText }) => ({
    span: { file, start, end: start + length },
    message: ts.flattenDiagnosticMessageText(messageText, "\n"),
  }));
}

function toCommonJs(code: string): string {
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 };
  // Not in strict mode, so that `x = 1` makes a variable as it does in Node's own REPL.
  return ts.transpileModule(code, { compilerOptions }).outputText.replace(/^"use strict";/, "");
}

export class Modules {
  private readonly snippets = new Map<string, Snippet>();
  private readonly variables = new Map<string, Variables>();
  private readonly appRequire = createRequire(resolve("repl.js"));

  /** Gives the module's path, which is in the working directory so that its imports are looked for there. */
  add(snippet: Snippet): string {
    const path = resolve(`tidychain-input-${this.snippets.size + 1}.ts`);
    this.snippets.set(path, snippet);
    return path;
  }

  textOf(path: string): string | undefined {
    const snippet = this.snippets.get(path);
    return snippet && snippet.before + snippet.text + snippet.after;
  }

  /** The disk with the modules on it, and with a package.json that asks for `dialect` alone. */
  readerFor(dialect: DialectName): ReadFile {
    const manifest = JSON.stringify({ tidychain: { dialects: [dialect] } });
    return (path) => (path === resolve("package.json") ? manifest : (this.textOf(path) ?? readFromDisk(path)));
  }

  /** The same place, within only the text that was typed. */
  asTyped(span: Span): Span {
    const related = span.related?.map((note) => ({ ...note, span: this.asTyped(note.span) }));
    const snippet = this.snippets.get(span.file.fileName);
    if (!snippet) return { ...span, related };
    const { label, before, text } = snippet;
    const within = (offset: number): number => Math.min(Math.max(offset - before.length, 0), text.length);
    return { file: { fileName: resolve(label), text }, start: within(span.start), end: within(span.end), related };
  }

  isBeforeTyped({ file, start }: Span): boolean {
    return start < (this.snippets.get(file.fileName)?.before.length ?? 0);
  }

  /** Runs a module. Its variables can be imported only if it ends well. */
  async run(path: string, compilation: Compilation, names: readonly string[]): Promise<Outcome> {
    const text = this.textOf(path)!;
    const { before, text: typed, label, isPlain } = this.snippets.get(path)!;
    const edited = applyEdits(text, compilation);
    const last = parse(path, text).statements.findLast((each) => each.getStart() < before.length + typed.length);
    if (last && ts.isExpressionStatement(last)) edited.prependLeft(last.getStart(), ";$outcome.value = ");
    const accessors = names.map((name) => `get ${name}() { return ${name}; }, set ${name}($new) { ${name} = $new; }`);
    edited.append(`\n$outcome.variables = { __esModule: true, ${accessors.join(", ")} };`);

    const body = isPlain ? edited.toString() : toCommonJs(edited.toString());
    const outcome = { variables: {} };
    const start = vm.compileFunction(`return async () => {${body}\n};`, ["require", "exports", "$outcome"], {
      filename: label,
    });
    const work: unknown = start((specifier: string) => this.require(specifier), {}, outcome);
    // Ctrl-C can stop a loop only in code that a script has started.
    await vm.runInNewContext("work()", { work }, { breakOnSigint: true });
    this.variables.set(path, outcome.variables);
    return outcome;
  }

  hasRun(path: string): boolean {
    return this.variables.has(path);
  }

  private require(specifier: string): unknown {
    if (specifier === MACRO_MODULE) return {};
    // The command may run where tidychain is not installed.
    if (/^tidychain(\/|$)/.test(specifier)) return ownRequire(specifier);
    return this.variables.get(specifier) ?? this.appRequire(specifier);
  }
}
