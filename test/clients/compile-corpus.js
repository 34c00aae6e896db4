// Compiles the corpus once, into plain modules that any runtime can load.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { compile, transformText } from "../random/compiler.js";
import { createApp, ROOT } from "../support/app.js";
import { FIXTURE_TABLES, readFixture, revived, schemaSource } from "../support/fixtures.js";

function codeOf(value) {
  if (typeof value === "bigint") return `${value}n`;
  if (value instanceof Date) return `new Date(${value.getTime()})`;
  if (Array.isArray(value)) return `[${value.map(codeOf)}]`;
  if (value?.constructor !== Object) return JSON.stringify(value) ?? "undefined";
  return `{${Object.entries(value).map(([key, part]) => `[${JSON.stringify(key)}]: ${codeOf(part)}`)}}`;
}

const NAMES = Object.keys(FIXTURE_TABLES);
const CASES = readdirSync(join(ROOT, "fixtures", "cases"))
  .flatMap((file) => readFixture("cases", file))
  .filter(({ query, error }) => !error && !query.includes("retail_sales"));

/** Gives the path of a module with `schema`, `tables`, `cases`, and the messages of those that the build `refused`. */
export function compileCorpus(settings) {
  const app = createApp();
  app.write("package.json", JSON.stringify({ type: "module", tidychain: settings }));
  app.write("schema.js", schemaSource());
  const imports = [];
  const cases = [];
  const refused = [];
  for (const [index, { name, query, write, setup = "", params = {}, rows, ordered, throws }] of CASES.entries()) {
    const tables = NAMES.filter((table) => new RegExp(`\\b${table}\\b`).test(`${setup} ${write} ${query}`));
    const source = `import { chain, define } from "tidychain/macro";
      import { ${tables} } from "./schema.js";
      export default ({ ${Object.keys(params)} }) => { ${setup}\n return [${write ?? "null"}, ${query}]; };`;
    const path = app.path(`case${index}.ts`);
    const compilation = compile(path, source);
    if (compilation.diagnostics.length) {
      refused.push(compilation.diagnostics[0].message);
      continue;
    }
    app.compile(`case${index}.ts`, transformText(path, source, compilation).code, { plugins: [] });
    imports.push(`import build${index} from "./case${index}.js";`);
    const data = { name, tables, params, rows: revived(rows), ordered, throws: Boolean(throws) };
    cases.push(`{ ...${codeOf(data)}, build: build${index} }`);
  }
  const tables = Object.fromEntries(NAMES.map((name) => [name, FIXTURE_TABLES[name].rows]));
  app.write(
    "corpus.js",
    `${imports.join("\n")}
    export * as schema from "./schema.js";
    export const tables = ${codeOf(tables)};
    export const cases = [${cases.join(",\n")}];
    export const refused = ${codeOf(refused)};`,
  );
  return app.path("corpus.js");
}
