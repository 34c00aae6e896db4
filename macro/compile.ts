// The compiler: one function from a file to edits, diagnostics and the files that it read. Every host calls it.
import { resolve as absolute } from "node:path";
import type { Diagnostic, Span } from "./diagnostics/diagnostic.js";
import type { Warning } from "./diagnostics/warnings.js";
import { type Edit, runtimeImport, type UnusedImport, unusedImports } from "./emit/imports.js";
import { type ChainReport, FileCompiler } from "./file-compiler.js";
import { findMacroUses } from "./read/macro-uses.js";
import { Project, type ReadFile, spanOf } from "./read/project.js";

export { type ChainReport, readableSql } from "./file-compiler.js";

export interface CompileOptions {
  readonly readFile?: ReadFile;
}

export interface Compilation {
  /** Replacements of `chain(...)` and `define(...)` calls, in source order. One may lie in another's kept source. */
  readonly edits: readonly Edit[];
  /** Replacements of the macro's imports. */
  readonly macroImports: readonly { readonly span: Span; readonly replacement: string }[];
  readonly unusedImports: readonly UnusedImport[];
  /** Code for the end of the module. */
  readonly hoisted: string;
  readonly chains: readonly ChainReport[];
  /** If there are any, the edits are incomplete and must not be built. */
  readonly diagnostics: readonly Diagnostic[];
  /** They do not stop a build. Those that the settings make errors are among the diagnostics. */
  readonly warnings: readonly Warning[];
  /** What `showQuery()` steps have to print. */
  readonly notes: readonly string[];
  /** The other files whose change calls for compiling this one again. */
  readonly dependencies: readonly string[];
}

/** One chain's error is also found by each chain that reads from it. */
function distinct<Item extends Diagnostic>(diagnostics: readonly Item[], path: string): Item[] {
  const byKey = new Map<string, Item>();
  for (const each of diagnostics) {
    const key = `${each.span.file.fileName}:${each.span.start}:${each.message}`;
    if (!byKey.has(key)) byKey.set(key, each);
  }
  const place = ({ span }: Diagnostic): number =>
    [span, ...(span.related ?? []).map((note) => note.span)].findLast(({ file }) => file.fileName === path)?.start ?? 0;
  return [...byKey.values()].sort((a, b) => place(a) - place(b));
}

export function compile(path: string, text: string, { readFile }: CompileOptions = {}): Compilation {
  const project = new Project(readFile);
  const file = project.open(path, text)!;
  const uses = findMacroUses(file);
  let prefix = "_tc";
  while (text.includes(prefix)) prefix += "_";
  const compiler = new FileCompiler(project, absolute(path), prefix);
  const enclosing: Edit[] = [];
  for (const call of uses.calls) {
    while (enclosing.length && enclosing.at(-1)!.span.end <= call.node.pos) enclosing.pop();
    const edit = compiler.compile(call, enclosing.at(-1));
    if (edit) enclosing.push(edit);
  }
  compiler.finish();
  const { edits, chains, notes, hoisted } = compiler;
  const hoistedNames = new Set(chains.flatMap(({ importedChains }) => importedChains.map(({ name }) => name)));
  return {
    edits,
    macroImports: uses.imports.map((statement, i) => ({
      span: spanOf(statement),
      replacement: i === 0 && hoisted.length ? runtimeImport(statement, prefix) : "",
    })),
    unusedImports: unusedImports(file, edits, uses.imports, hoistedNames),
    hoisted: hoisted.join("\n"),
    chains,
    diagnostics: distinct(
      [...project.faults, ...uses.diagnostics, ...compiler.diagnostics, ...compiler.fatalWarnings],
      file.fileName,
    ),
    warnings: distinct(compiler.warnings, file.fileName),
    notes,
    dependencies: project.dependencies.filter((each) => each !== absolute(path)),
  };
}
