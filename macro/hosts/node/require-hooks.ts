// Hooks for `require`.
import { readFileSync } from "node:fs";
import Module from "node:module";
import { compileModule, fallback, needsCompiling, preferred, type Watch } from "./modules.js";

interface Loading {
  readonly filename?: string | null;
  _compile(code: string, path: string, format?: string): unknown;
}

interface Loader {
  readonly _extensions: Record<string, (module: Loading, path: string) => unknown>;
  _resolveFilename(specifier: string, parent: Loading | undefined, ...rest: unknown[]): string;
}

const loader = Module as unknown as Loader;

export function hookRequire(watch: Watch): void {
  const { _resolveFilename: resolveFilename, _extensions: extensions } = loader;
  loader._resolveFilename = function (specifier, parent, ...rest) {
    const from = parent?.filename ?? undefined;
    try {
      return preferred(specifier, from) ?? resolveFilename.call(this, specifier, parent, ...rest);
    } catch (error) {
      return fallback(specifier, from, error);
    }
  };

  // Node gives this handler every extension that has none of its own.
  const loadJavaScript = extensions[".js"]!;
  extensions[".js"] = (module, path) => {
    const text = readFileSync(path, "utf8");
    if (!needsCompiling(path, text)) return loadJavaScript(module, path);
    return module._compile(compileModule(path, text, "commonjs", watch), path, "commonjs");
  };
}
