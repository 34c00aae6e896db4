// Every verb and function, through the checker: the chains of fixtures/cases, with their values as literal types.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { ROOT } from "../../support/app.js";
import { FIXTURE_TABLES, readFixture, schemaSource } from "../../support/fixtures.js";
import { createProject, documented } from "./project.js";

function moduleOf(file) {
  const cases = readFixture("cases", file).filter(({ error, query }) => !error && !query.includes("retail_sales"));
  const functions = cases.map(({ query, write, setup = "", params = {} }, i) => {
    const parameter = `{ ${Object.keys(params).join(", ")} }: ${JSON.stringify(params)}`;
    return `export function case${i}(${parameter}) {\n${setup}\nreturn ${write ? `[${write}, ${query}]` : query};\n}`;
  });
  const tables = `import { ${Object.keys(FIXTURE_TABLES).join(", ")} } from "./schema.js";`;
  return ['import { chain, define } from "tidychain/macro";', tables, ...functions].join("\n");
}

test("the corpus has no type errors, and neither has what emit makes of it", async (t) => {
  const modules = readdirSync(join(ROOT, "fixtures/cases")).map((file) => [
    `src/${file.replace(".json", ".ts")}`,
    moduleOf(file),
  ]);
  const files = { "src/schema.ts": schemaSource(FIXTURE_TABLES), ...Object.fromEntries(modules) };
  const project = createProject(7, files, { compilerOptions: { noUnusedLocals: false, declaration: true } });
  t.deepEqual(await project.tidychain("check"), { code: 0, output: "" });
  t.like(await project.tidychain("emit", "--out", "generated"), { code: 0 });
  project.write("generated.json", JSON.stringify({ extends: "./tsconfig.json", include: ["generated"] }));
  t.deepEqual(await project.tsc("-p", "generated.json", "--noEmit"), { code: 0, output: "" });
});

test("neither has it as .chain files, under stock tsc 7", async (t) => {
  const modules = readdirSync(join(ROOT, "fixtures/cases")).map((file) => [
    `src/${file.replace(".json", ".chain")}`,
    moduleOf(file),
  ]);
  const files = { "src/schema.ts": schemaSource(FIXTURE_TABLES), ...Object.fromEntries(modules) };
  const settings = { compilerOptions: { noUnusedLocals: false, declaration: true }, ...documented("contentMappers") };
  t.deepEqual(await createProject(7, files, settings).tsc("--noEmit", "--runExternalCode"), { code: 0, output: "" });
});
