import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, normalize } from "node:path";
import type { App } from "./app.js";
import { addToObject, readJsonWithComments } from "./config-file.js";

const EDITOR_PLUGIN = '{ "name": "tidychain/editor" }';
const CONTENT_MAPPER = '{ "package": "tidychain", "extensions": [".chain"] }';

function majorVersion(app: App): number {
  const declared = /\d+/.exec(app.rangeOf("typescript") ?? "")?.[0];
  if (declared) return Number(declared);
  try {
    const manifest = createRequire(join(app.root, "package.json")).resolve("typescript/package.json");
    return Number.parseInt((JSON.parse(readFileSync(manifest, "utf8")) as { version: string }).version);
  } catch {
    return 6;
  }
}

/** tsconfig.json, or if it has no files of its own, as in Vite's templates, the ones beside it that it refers to. */
function configsOf(app: App): string[] {
  const { references, files } = readJsonWithComments("tsconfig.json", app.read("tsconfig.json"));
  if (!Array.isArray(references) || !Array.isArray(files) || files.length) return ["tsconfig.json"];
  const names = (references as { path?: unknown }[]).map(({ path }) => normalize(String(path)));
  const beside = names.filter((name) => /^[^\\/]+\.json$/.test(name) && app.exists(name));
  return beside.length ? beside : ["tsconfig.json"];
}

export function setUpTypeScript(app: App): void {
  if (!app.exists("tsconfig.json")) {
    if (app.has("typescript")) app.ask("Create a tsconfig.json, and run this again to set up the editor.");
    return;
  }
  const isNative = majorVersion(app) >= 7;
  const [mark, keys, item, line] = isNative
    ? ['"package": "tidychain"', ["contentMappers[]"], CONTENT_MAPPER, `"contentMappers": [${CONTENT_MAPPER}]`]
    : ["tidychain/editor", ["compilerOptions", "plugins[]"], EDITOR_PLUGIN, `"plugins": [${EDITOR_PLUGIN}]`];
  for (const config of configsOf(app)) app.edit(config, mark, (text) => addToObject(config, text, keys, item), [line]);
  app.ask(
    isNative
      ? "Keep chains in .chain files: TypeScript 7's editor service cannot read bare column names in .ts files."
      : 'In VS Code, run "TypeScript: Select TypeScript Version" and choose the workspace\'s, which loads the plugin.',
  );

  const scripts = Object.entries(app.manifest.scripts ?? {});
  if (!scripts.some(([name, script]) => name === "typecheck" || script.includes("tidychain check"))) {
    const script = '"typecheck": "tidychain check"';
    app.edit("package.json", script, (text) => addToObject("package.json", text, ["scripts"], script), [script]);
  }
  for (const [name] of scripts.filter(
    ([, script]) => /(^|[\s&;])tsc(\s|$)/.test(script) && !/tidychain emit/.test(script),
  )) {
    app.ask(`The script "${name}" runs tsc, which rejects bare column names. Check types with: tidychain check`);
  }
}
