// Builds the modules of app/ as an application would, with the Babel macro.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createApp } from "../../test/support/app.js";

export const sourceOf = (name) => readFileSync(join(import.meta.dirname, "..", "app", `${name}.ts`), "utf8");

let app;

/** Builds and imports a module, which may import those that were loaded before. */
export function loadSource(source, file) {
  if (!app) {
    app = createApp({ dialects: ["sqlite", "postgres", "duckdb"] });
    app.compile("schema.ts", sourceOf("schema"));
  }
  return app.load(source, file);
}

export const loadApp = (name) => loadSource(sourceOf(name), `${name}.ts`);
