import type * as Babel from "@babel/core";
import { MacroError, type MacroParams } from "babel-plugin-macros";
import { applyToProgram } from "./babel-edits.js";
import { Build, ChainError } from "./build.js";
import { keepFresh } from "./freshness/babel-callers.js";

const compiled = new WeakSet<object>();

export function expandMacro({ babel, state }: MacroParams): { keepImports: true } {
  const { file, filename = "unknown.js", cwd } = state;
  // A file may import the macro twice, and the first call does all the work.
  if (compiled.has(file)) return { keepImports: true };
  compiled.add(file);
  try {
    const build = new Build(filename, file.code).report({ root: cwd });
    applyToProgram(babel as typeof Babel, file.path, build.compilation);
    keepFresh(babel as typeof Babel, file, build, { isPlugin: false });
  } catch (error) {
    // babel-plugin-macros would add advice of its own to any other kind.
    throw error instanceof ChainError ? new MacroError(error.message) : error;
  }
  return { keepImports: true };
}
