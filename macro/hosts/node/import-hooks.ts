// Hooks for `import`. Before Node 24 they run in a thread of their own, where the next hook answers with a promise.
import { readFileSync } from "node:fs";
import type { LoadFnOutput, LoadHookContext, ResolveFnOutput, ResolveHookContext } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { MessagePort } from "node:worker_threads";
import { SOURCE_FILE } from "../sources.js";
import { compileModule, fallback, formatOf, needsCompiling, preferred, type Watch } from "./modules.js";

type Next<Context, Output> = (name: string, context: Context) => Output | Promise<Output>;

let watch: Watch = () => undefined;
let entry: string | undefined;

/** Takes the way to report a dependency: a function, or from another thread, a port. */
export function initialize(report: Watch | MessagePort | undefined): void {
  if (report) watch = typeof report === "function" ? report : (path) => report.postMessage(path);
}

const pathOf = (url: string | undefined): string | undefined =>
  url?.startsWith("file:") ? fileURLToPath(url) : undefined;

const found = (path: string): ResolveFnOutput => ({ url: pathToFileURL(path).href, shortCircuit: true });

/** `require` has its own hooks, which also work where these do not reach. */
const isRequire = ({ conditions }: { conditions?: Iterable<string> }): boolean =>
  [...(conditions ?? [])].includes("require");

export function resolve(
  specifier: string,
  context: ResolveHookContext,
  next: Next<ResolveHookContext, ResolveFnOutput>,
): ResolveFnOutput | Promise<ResolveFnOutput> {
  if (isRequire(context)) return next(specifier, context);
  if (context.parentURL === undefined) entry = specifier;
  const from = pathOf(context.parentURL);
  const source = preferred(specifier, from);
  if (source) return found(source);
  const recover = (error: unknown): ResolveFnOutput => found(fallback(specifier, from, error));
  try {
    const result = next(specifier, context);
    return result instanceof Promise ? result.catch(recover) : result;
  } catch (error) {
    return recover(error);
  }
}

export function load(
  url: string,
  context: LoadHookContext,
  next: Next<LoadHookContext, LoadFnOutput>,
): LoadFnOutput | Promise<LoadFnOutput> {
  const path = pathOf(url);
  if (path === undefined || !SOURCE_FILE.test(path) || isRequire(context)) return next(url, context);
  const text = readFileSync(path, "utf8");
  if (!needsCompiling(path, text)) return next(url, context);
  const format = formatOf(path, text);
  // Without a source, Node hands the file to `require`, and a main module gets `require.main` and `require.cache`.
  if (format === "commonjs" && url === entry && !hasSyncHooks) return { format, shortCircuit: true };
  return { format, source: compileModule(path, text, format, watch), shortCircuit: true };
}

/** Node 22 has them too, but there they break some CommonJS packages. */
export const hasSyncHooks = Number.parseInt(process.versions.node) >= 24;
