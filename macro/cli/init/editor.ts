// What VS Code and Prettier must be told.
import type { App } from "./app.js";
import { addToObject } from "./config-file.js";

const SETTINGS = ".vscode/settings.json";

/** Each leaves alone what the user has set. */
function addSetting(app: App, name: string, value: unknown, group?: string): void {
  const item = `"${name}": ${JSON.stringify(value)}`;
  const line = group ? `"${group}": { ${item} }` : item;
  if (!app.exists(SETTINGS)) app.write(SETTINGS, `{\n  ${line}\n}\n`, line);
  else app.edit(SETTINGS, `"${name}"`, (text) => addToObject(SETTINGS, text, group ? [group] : [], item), [line]);
}

/** VS Code brings a TypeScript of its own, which finds neither the plugin nor the mapper. */
export function setUpVsCode(app: App, isNative: boolean): void {
  addSetting(app, "js/ts.tsdk.path", isNative ? "node_modules/typescript" : "node_modules/typescript/lib");
  if (isNative) {
    addSetting(app, "js/ts.experimental.useTsgo", true);
    addSetting(app, "*.chain", "typescript", "files.associations");
  }
  app.ask('In VS Code, run "TypeScript: Select TypeScript Version" and choose the workspace\'s.');
}

const PRETTIER_CONFIGS = [
  ...["", ".json", ".json5", ".yaml", ".yml", ".toml"].map((extension) => `.prettierrc${extension}`),
  ...["js", "mjs", "cjs", "ts", "mts", "cts"].flatMap((each) => [`.prettierrc.${each}`, `prettier.config.${each}`]),
];

export function setUpPrettier(app: App): void {
  const override = '{ "files": "*.chain", "options": { "parser": "typescript" } }';
  const line = `"overrides": [${override}]`;
  const config = app.manifest.prettier ? "package.json" : app.findUpwards(PRETTIER_CONFIGS);
  if (config) {
    const keys = [...(config === "package.json" ? ["prettier"] : []), "overrides[]"];
    app.edit(config, "*.chain", (text) => addToObject(config, text, keys, override), [line]);
  } else if (app.has("prettier")) app.write(".prettierrc.json", `{\n  ${line}\n}\n`, "created");
}
