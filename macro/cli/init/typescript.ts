import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, normalize, relative } from "node:path";
import { mayUseMacro } from "../../hosts/sources.js";
import { readFromDisk } from "../../read/project.js";
import { ts } from "../../typescript.js";
import type { App } from "./app.js";
import { addToObject, readJsonWithComments } from "./config-file.js";
import { setUpPrettier, setUpVsCode } from "./editor.js";

const EDITOR_PLUGIN = '{ "name": "tidychain/editor" }';
const CONTENT_MAPPER = '{ "package": "tidychain", "extensions": [".chain"] }';

/** What `npm install typescript` gives, for a project that has none yet. */
const LATEST = "7.1";

function installedVersion(app: App): string | undefined {
  try {
    const manifest = createRequire(join(app.root, "package.json")).resolve("typescript/package.json");
    return (JSON.parse(readFileSync(manifest, "utf8")) as { version: string }).version;
  } catch {
    return undefined;
  }
}

/** One that is installed further up may be another package's, so the range that the application asks for comes first. */
function versionOf(app: App): string {
  const declared = /^[~^]?(\d[\d.]*)/.exec(app.rangeOf("typescript") ?? "")?.[1];
  const installed = installedVersion(app);
  const isOwn = declared === undefined || Number.parseInt(declared) === Number.parseInt(installed ?? "");
  return (isOwn ? installed : declared) ?? LATEST;
}

export const usesChainFiles = (app: App): boolean =>
  (app.has("typescript") || app.exists("tsconfig.json")) && Number.parseInt(versionOf(app)) >= 7;

function createConfig(app: App): void {
  // Node's own rules for imports, unless a bundler has the last word.
  const module = app.has("vite", "webpack", "esbuild", "rollup") ? "preserve" : "nodenext";
  const types = app.has("@types/node") ? ["node"] : undefined;
  const compilerOptions = { target: "es2022", module, strict: true, noEmit: true, skipLibCheck: true, types };
  const text = JSON.stringify({ compilerOptions }, null, 2).replace(/\[\s*"node"\s*\]/, '["node"]');
  app.write("tsconfig.json", `${text}\n`, "created");
}

/** Patterns that name extensions, as Next's do, leave .chain files out. */
function includeChainFiles(app: App, config: string): void {
  const { include } = readJsonWithComments(config, app.read(config));
  const patterns = (Array.isArray(include) ? include.map(String) : []).filter((each) => /^[^.].*\*\.ts$/.test(each));
  for (const pattern of patterns) {
    const item = JSON.stringify(pattern.replace(/ts$/, "chain"));
    app.edit(config, item, (text) => addToObject(config, text, ["include[]"], item), [`"include": [${item}]`]);
  }
}

function adviseRenaming(app: App): void {
  const generated = ["node_modules", "dist", "build", "generated"].map((name) => `**/${name}`);
  const paths = ts.sys.readDirectory(app.root, [".ts", ".tsx", ".mts", ".cts"], generated, ["**/*"]);
  const withChains = paths.filter((path) => mayUseMacro(path, readFromDisk(path) ?? ""));
  const request =
    "Keep chains in files that end in .chain: TypeScript 7's editor marks bare column names in any other.";
  const names = withChains.map((path) => relative(app.root, path));
  app.ask(names.length ? `${request} These have chains:` : request, names);
}

function setUpEditor(app: App): void {
  const isNative = usesChainFiles(app);
  if (isNative && versionOf(app).startsWith("7.0")) {
    return app.ask("TypeScript 7.0 has no way to read chains. Update it, and run this again:", [
      "npm install --save-dev typescript@7",
    ]);
  }
  const [mark, keys, item, line] = isNative
    ? ['"package": "tidychain"', ["contentMappers[]"], CONTENT_MAPPER, `"contentMappers": [${CONTENT_MAPPER}]`]
    : ["tidychain/editor", ["compilerOptions", "plugins[]"], EDITOR_PLUGIN, `"plugins": [${EDITOR_PLUGIN}]`];
  for (const config of configsOf(app)) {
    app.edit(config, mark, (text) => addToObject(config, text, keys, item), [line]);
    if (isNative) includeChainFiles(app, config);
  }
  setUpVsCode(app, isNative);
  if (!isNative) return;
  setUpPrettier(app);
  adviseRenaming(app);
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
    if (!app.has("typescript")) return;
    if (app.has("next")) {
      return app.ask('Let "next dev" create tsconfig.json, and run this again to set up the editor.');
    }
    createConfig(app);
  }
  setUpEditor(app);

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
