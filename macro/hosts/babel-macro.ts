import type * as Babel from "@babel/core";
import { MacroError, type MacroParams } from "babel-plugin-macros";
import { compile } from "../compile.js";
import { renderDiagnostics } from "../diagnostics/render.js";
import { applyToProgram } from "./babel-edits.js";

const compiled = new WeakSet<object>();

export function expandMacro({ babel, state }: MacroParams): { keepImports: true } {
  const { file, filename = "unknown.js", cwd } = state;
  // A file may import the macro twice, and the first call does all the work.
  if (!compiled.has(file)) {
    compiled.add(file);
    const compilation = compile(filename, file.code);
    if (compilation.diagnostics.length) throw new MacroError(`\n${renderDiagnostics(compilation.diagnostics, cwd)}\n`);
    for (const note of compilation.notes) console.error(note);
    applyToProgram(babel as typeof Babel, file.path, compilation);
  }
  return { keepImports: true };
}
