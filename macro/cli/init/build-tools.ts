// Each function sets up one tool, and tells whether the application uses it.
import type { App } from "./app.js";
import { addImport, addToObject, importOf } from "./config-file.js";

function addPlugin(app: App, config: string, module: string, key = "plugins"): void {
  const change = (text: string): string | undefined => {
    const changed = addToObject(config, text, [`${key}[]`], "tidychain()");
    return changed && addImport(config, changed, module);
  };
  app.edit(config, module, change, [importOf(module), `${key}: [tidychain()]`]);
}

function bundler(app: App, name: string, module: string, key = "plugins"): boolean {
  const config = app.findConfig(`${name}.config`);
  if (config) addPlugin(app, config, module, key);
  else if (app.has(name)) app.ask(`Add to the options of ${name}:`, [importOf(module), `${key}: [tidychain()]`]);
  return config !== undefined || app.has(name);
}

function vite(app: App): boolean {
  const configs = [app.findConfig("vite.config"), app.findConfig("vitest.config")].filter((each) => each !== undefined);
  for (const config of configs) addPlugin(app, config, "tidychain/vite");
  if (!configs.length && app.has("vite", "vitest")) {
    const name = app.has("vite") ? "vite.config.mjs" : "vitest.config.mjs";
    app.write(name, `${importOf("tidychain/vite")}\n\nexport default { plugins: [tidychain()] };\n`, "created");
  }
  const frameworks = ["astro", "nuxt"].filter((name) => app.has(name));
  for (const name of frameworks) {
    app.ask(`Add to the configuration of ${name}:`, [importOf("tidychain/vite"), "vite: { plugins: [tidychain()] }"]);
  }
  // Vitest alone builds only the tests.
  return app.has("vite") || frameworks.length > 0 || (configs[0]?.startsWith("vite.") === true && !app.has("vitest"));
}

function babel(app: App): boolean {
  const config =
    app.findConfig("babel.config") ??
    app.findConfig(".babelrc") ??
    (app.exists(".babelrc") ? ".babelrc" : app.manifest.babel ? "package.json" : undefined);
  const plugin = '"tidychain/babel"';
  if (config) {
    const keys = [...(config === "package.json" ? ["babel"] : []), "plugins[]"];
    app.edit(config, "tidychain/babel", (text) => addToObject(config, text, keys, plugin), [`"plugins": [${plugin}]`]);
  } else if (app.has("@babel/cli")) {
    const presets = app.has("@babel/preset-typescript") ? '  "presets": ["@babel/preset-typescript"],\n' : "";
    app.write("babel.config.json", `{\n${presets}  "plugins": [${plugin}]\n}\n`, "created");
  }
  return app.has("@babel/cli") || (config !== undefined && !app.has("jest"));
}

/** Sets up each build tool that there is, and tells whether there was any. */
export function setUpBuild(app: App): boolean {
  return [
    vite(app),
    bundler(app, "webpack", "tidychain/webpack"),
    bundler(app, "rollup", "tidychain/rollup"),
    bundler(app, "tsup", "tidychain/esbuild", "esbuildPlugins") || bundler(app, "esbuild", "tidychain/esbuild"),
    babel(app),
  ].includes(true);
}

export function setUpJest(app: App): void {
  const config = app.findConfig("jest.config") ?? (app.manifest.jest ? "package.json" : undefined);
  if (!config && !app.has("jest")) return;
  const usesBabel = [app.findConfig("babel.config"), app.findConfig(".babelrc"), app.exists(".babelrc")].some(Boolean);
  const next = ["@swc/jest", "ts-jest"].find((name) => app.has(name)) ?? (usesBabel ? "babel-jest" : undefined);
  // A pattern of ours replaces Jest's own, by which Babel gets JavaScript files too.
  const pattern = String.raw`"\\.([jt]sx?|chain)$"`;
  const transformer = next ? `["tidychain/jest", { "transformer": "${next}" }]` : '"tidychain/jest"';
  const transform = `"transform": { ${pattern}: ${transformer} }`;
  if (!config) {
    const mapper = String.raw`"moduleNameMapper": { "^(\\.\\.?/.*)\\.js$": "$1" }`;
    return app.write("jest.config.json", `{\n  ${transform},\n  ${mapper}\n}\n`, "created");
  }
  const change = (text: string): string | undefined =>
    /\b(transform|preset|projects)\b/.test(config === "package.json" ? JSON.stringify(app.manifest.jest) : text)
      ? undefined
      : addToObject(config, text, config === "package.json" ? ["jest"] : [], transform);
  app.edit(config, "tidychain/jest", change, [transform]);
}
