// Finds and compiles modules for Node. The hooks of both of Node's loaders come here.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { loadBuild } from "../load-build.js";
import { isTypeScript, mayUseMacro, SOURCE_FILE } from "../sources.js";

export type Format = "module" | "commonjs";
export type Watch = (path: string) => void;

const isInstalled = (path: string): boolean => /[\\/]node_modules[\\/]/.test(path);

/** The source file that an import in the application's own code means to TypeScript, and so to the compiler. */
function locate(specifier: string, from: string): string | undefined {
  const found = new (loadBuild().Project)().locate(specifier, from);
  return found !== undefined && SOURCE_FILE.test(found) && !isInstalled(found) ? found : undefined;
}

/** What to load in place of a specifier: `./schema.js` in TypeScript means schema.ts, even beside an old schema.js. */
export const preferred = (specifier: string, from: string | undefined): string | undefined =>
  from && isTypeScript(from) && /^\.\.?\/.*\.[cm]?jsx?$/.test(specifier) ? locate(specifier, from) : undefined;

/** What to load when Node finds nothing: a path without an extension, a folder, or an alias from tsconfig.json. */
export function fallback(specifier: string, from: string | undefined, error: unknown): string {
  const isMissing = /NOT_FOUND|DIR_IMPORT|NOT_DEFINED/.test(String((error as { code?: string }).code));
  const isOurs = from !== undefined && !isInstalled(from) && (isTypeScript(from) || specifier.startsWith("."));
  const found = isMissing && isOurs ? locate(specifier, from) : undefined;
  if (found === undefined) throw error;
  return found;
}

function packageType(folder: string): string | undefined {
  try {
    return (JSON.parse(readFileSync(join(folder, "package.json"), "utf8").trim()) as { type?: string }).type;
  } catch {
    return dirname(folder) === folder ? undefined : packageType(dirname(folder));
  }
}

/** Node's rule for JavaScript, except that what cannot be CommonJS is never taken for it. */
export function formatOf(path: string, text: string): Format {
  if (/\.c[jt]s$/.test(path)) return "commonjs";
  const type = /\.m[jt]s$/.test(path) ? "module" : packageType(dirname(path));
  if (type === "module") return type;
  const syntax = loadBuild().moduleSyntaxOf(path, text);
  return syntax === "only-module" || (syntax === "module" && type !== "commonjs") ? "module" : "commonjs";
}

/** Whether Node cannot run the file as it is. */
export const needsCompiling = (path: string, text: string): boolean =>
  isTypeScript(path) || path.endsWith(".jsx") || mayUseMacro(path, text);

export function compileModule(path: string, text: string, format: Format, watch: Watch): string {
  const { buildFile, moduleSyntaxOf, toJavaScript, withInlineMap } = loadBuild();
  if (format === "commonjs" && moduleSyntaxOf(path, text) === "only-module") {
    throw new SyntaxError(
      `${path} uses top-level await or import.meta, so CommonJS cannot load it. Set "type": "module" in package.json.`,
    );
  }
  const { code, map } = toJavaScript(path, text, buildFile(path, text, { watch })?.transformed, { format });
  return withInlineMap({ code, map: { ...map, sources: [pathToFileURL(path).href] } });
}
