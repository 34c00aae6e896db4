// Next.js, Bun and Deno. Each function tells whether the application uses its stack.
import type { App } from "./app.js";
import { addImport, importOf, wrapExport } from "./config-file.js";

export function setUpNext(app: App): boolean {
  if (!app.has("next")) return false;
  const [module, binding] = ["tidychain/next", "{ withTidychain }"];
  const config = app.findConfig("next.config");
  const change = (text: string): string | undefined => {
    const changed = wrapExport(config!, text, "withTidychain");
    return changed && addImport(config!, changed, module, binding);
  };
  if (config) app.edit(config, module, change, [importOf(module, binding), "export default withTidychain(config)"]);
  else app.write("next.config.mjs", `${importOf(module, binding)}\n\nexport default withTidychain({});\n`, "created");
  return true;
}

/** `bun test` reads only the `preload` under `[test]`. */
function withPreloads(text: string, line: string): string | undefined {
  if (/\bpreload\b|^\s*test\s*[.=]/m.test(text)) return undefined;
  const section = /^\s*\[test\].*$/m;
  const withTests = section.test(text) ? text.replace(section, `$&\n${line}`) : `${text}\n[test]\n${line}\n`;
  return `${line}\n${withTests}`;
}

export function setUpBun(app: App): boolean {
  // A lock file alone shows only that Bun installs the packages.
  if (!app.has("@types/bun", "bun-types") && !app.exists("bunfig.toml")) return false;
  const line = 'preload = ["tidychain/bun"]';
  if (!app.exists("bunfig.toml")) app.write("bunfig.toml", withPreloads("", line)!, "created");
  else app.edit("bunfig.toml", "tidychain/bun", (text) => withPreloads(text, line), [line, "[test]", line]);
  return true;
}

/** For the tools that take no plugin of tidychain's. */
export function adviseEmit(app: App): boolean {
  const isDeno = app.exists("deno.json") || app.exists("deno.jsonc");
  const tool = isDeno ? "Deno" : ["@swc/cli", "parcel"].find((name) => app.has(name));
  const request = `tidychain has no plugin for ${tool}. Compile the chains first, and import the result:`;
  if (tool) app.ask(request, ["npx tidychain emit src --out generated"]);
  return tool !== undefined;
}
