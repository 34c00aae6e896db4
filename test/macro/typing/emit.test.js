import { existsSync, rmSync } from "node:fs";
import test from "ava";
import { CLI, createProject, IMPORTS, outputOf, sampleApp, SCHEMA, start, VERSIONS } from "./project.js";

const QUERY = `${IMPORTS}export const masses = chain(penguins, select(mass));\n`;

for (const version of VERSIONS) {
  test.serial(
    `the output passes strict stock tsc ${version}, runs, and has declarations that others can use`,
    async (t) => {
      const compilerOptions = { declaration: true, rootDir: "generated", outDir: "dist" };
      const project = createProject(version, sampleApp(), { compilerOptions, include: ["generated"] });
      t.is((await project.tidychain("emit", "src", "--out", "generated")).code, 0);
      t.deepEqual(await project.tsc(), { code: 0, output: "" });
      const printed = [["Gil", "Gus"], [{ species: "Gentoo", n: 2, top: 5000 }], [{ id: 4 }]];
      t.deepEqual(await project.node("dist/main.js"), { code: 0, output: `${JSON.stringify(printed)}\n` });
      for (const name of ["rows", "values", "schema"]) {
        t.notRegex(project.read(`generated/${name}.ts`), /\bany\b|@ts-nocheck/);
      }

      project.write(
        "user.json",
        JSON.stringify({
          extends: "./tsconfig.json",
          compilerOptions: { noEmit: true, rootDir: "." },
          include: ["user.ts"],
        }),
      );
      project.write(
        "user.ts",
        `import type { Row } from "tidychain";
import { exactly } from "./dist/exact.js";
import type { throughChain, throughDefinition } from "./dist/rows.js";
exactly<Row<typeof throughChain>, { hidden: { tags: string[] } }>(true);
exactly<Row<typeof throughDefinition>, { secret: { tags: string[] } | null }>(true);
`,
      );
      t.deepEqual(await project.tsc("-p", "user.json"), { code: 0, output: "" });
    },
  );
}

test.serial("--check fails on output that is missing, stale or left over, and writes nothing", async (t) => {
  const project = createProject(6, {
    "src/schema.ts": SCHEMA,
    "src/a.ts": QUERY,
    "src/b.ts": QUERY,
    "src/logo.svg": "<svg/>",
  });
  const emit = (...args) => project.tidychain("emit", "--out", "out", ...args);
  t.like(await emit("--check"), { code: 1 });
  t.false(existsSync(project.path("out")));
  await emit();
  t.is(project.read("out/logo.svg"), "<svg/>");
  t.deepEqual(await emit("--check"), { code: 0, output: "" });

  project.write("src/schema.ts", SCHEMA.replace("nullable()", 'nullable().named("grams")'));
  rmSync(project.path("src/b.ts"));
  const { code, output } = await emit("--check");
  t.is(code, 1);
  t.regex(output, /b\.ts is left over.*a\.ts is stale/s);
  t.notRegex(project.read("out/a.ts"), /grams/);

  project.write("out/notes.md", "mine");
  await emit();
  t.regex(project.read("out/a.ts"), /grams/);
  t.false(existsSync(project.path("out/b.ts")));
  t.is(project.read("out/notes.md"), "mine");
});

test.serial("without --out, twins stand beside their sources and import one another", async (t) => {
  const project = createProject(
    6,
    {
      "src/schema.ts": SCHEMA,
      "src/base.chain": `${IMPORTS}export const above = (least: number) => chain(penguins, filter(mass > !!least));\n`,
      "src/names.ts": `import { chain } from "tidychain/macro";\nimport { above } from "./base.chain";\nexport const names = chain(above(!!7), select(name));\n`,
      "src/main.ts": `import { names } from "./names.gen.js";\nconsole.log(names.values[0]);\n`,
    },
    { compilerOptions: { outDir: "dist", rootDir: "src" }, exclude: ["src/names.ts"] },
  );
  t.deepEqual(await project.tidychain("emit"), { code: 0, output: "2 written, 0 unchanged, 0 removed.\n" });
  t.deepEqual(await project.tsc(), { code: 0, output: "" });
  t.is((await project.node("dist/main.js")).output, "7\n");
  rmSync(project.path("src/names.ts"));
  t.is((await project.tidychain("emit")).output, "0 written, 1 unchanged, 1 removed.\n");
});

test.serial("imports still lead to their files from the output folder", async (t) => {
  const project = createProject(
    6,
    {
      "shared/limit.ts": "export const limit = 3;\n",
      "src/schema.ts": SCHEMA,
      "src/a.ts": QUERY,
      "src/deep/main.ts": `import { limit } from "../../shared/limit";\nimport { masses } from "@/a";\nexport const later = () => [import("../a"), limit, masses];\n`,
    },
    { compilerOptions: { paths: { "@/*": ["./src/*"] } } },
  );
  await project.tidychain("emit", "-o", "build/ts");
  t.regex(
    project.read("build/ts/deep/main.ts"),
    /"\.\.\/\.\.\/\.\.\/shared\/limit".*from "\.\.\/a(\.js)?".*import\("\.\.\/a"\)/s,
  );
});

test.serial("nothing is written while a chain has errors, or over someone else's file", async (t) => {
  const project = createProject(6, {
    "src/schema.ts": SCHEMA,
    "src/a.ts": QUERY.replace("(mass)", "(mas)"),
    "lib/a.ts": "// mine",
  });
  const faulty = await project.tidychain("emit", "-o", "out");
  t.is(faulty.code, 1);
  t.regex(faulty.output, /src\/a\.ts:3:46: error: There is no column `mas`/);
  t.false(existsSync(project.path("out")));

  project.write("src/a.ts", QUERY);
  for (const [out, message] of [
    ["lib", /a\.ts is in the way/],
    [".", /must not be, or hold, the sources/],
  ]) {
    const { code, output } = await project.tidychain("emit", "-o", out);
    t.is(code, 2);
    t.regex(output, message);
  }
  t.is(project.read("lib/a.ts"), "// mine");
  t.false(existsSync(project.path("lib/schema.ts")));
});

test.serial("--watch writes again after a schema edit", async (t) => {
  const project = createProject(6, { "src/schema.ts": SCHEMA, "src/a.ts": QUERY });
  const until = outputOf(start(t, project, CLI, "emit", "--watch"));
  await until(/Watching/);
  project.write("src/schema.ts", SCHEMA.replace("nullable()", 'nullable().named("grams")'));
  await until(/1 written/);
  t.regex(project.read("src/a.gen.ts"), /grams/);
});
