import type { Host } from "./build.js";
import { loadBuild } from "./load-build.js";
import { isChainFile, mayUseMacro } from "./sources.js";
import type { Transformed } from "./transform.js";

/** For a bundler, which strips the types itself, except from a .chain file, which it does not know for TypeScript. */
export function transformSource(path: string, text: string, host: Host): Transformed | undefined {
  if (!isChainFile(path) && !mayUseMacro(path, text)) return undefined;
  const { buildFile, toJavaScript } = loadBuild();
  const compiled = buildFile(path, text, host)?.transformed;
  return isChainFile(path) ? toJavaScript(path, text, compiled, { format: "module" }) : compiled;
}
