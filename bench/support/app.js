// Builds the modules of app/ as an application would, with the Babel macro.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createApp } from "../../test/support/app.js";

export const sourceOf = (name) => readFileSync(join(import.meta.dirname, "..", "app", `${name}.ts`), "utf8");

let app;

export function loadApp(name) {
  if (!app) {
    app = createApp({ dialects: ["sqlite", "postgres", "duckdb"] });
    app.compile("schema.ts", sourceOf("schema"));
  }
  return app.load(sourceOf(name), `${name}.ts`);
}
