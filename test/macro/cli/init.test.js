import test from "ava";
import { createProject, FIRST, PETS, TIDYCHAIN, tool } from "../hosts/project.js";

const using = (...names) => ({ type: "module", devDependencies: Object.fromEntries(names.map((name) => [name, "*"])) });
const init = (project, ...args) => project.succeed([TIDYCHAIN, "init", ...args]);

test("init sets up a Vite application so that it builds, and then has nothing to add", async (t) => {
  const project = createProject(
    {
      ...PETS,
      "vite.config.ts": `import { defineConfig } from "vite";\n\n// Mine.\nexport default defineConfig({\n  base: "/",\n});\n`,
      "tsconfig.json": { files: [], references: [{ path: "./tsconfig.app.json" }] },
      "tsconfig.app.json": '{\n  // Mine.\n  "compilerOptions": {\n    "strict": true,\n  },\n}\n',
      "eslint.config.js": 'import js from "@eslint/js";\n\nexport default [js.configs.recommended];\n',
    },
    { ...using("vite", "typescript"), scripts: { build: "tsc -b && vite build" } },
  );
  const before = project.read("vite.config.ts");
  t.regex(await init(project, "--dry-run"), /Would change:\n {2}- vite\.config\.ts/);
  t.is(project.read("vite.config.ts"), before);

  t.regex(await init(project), /The script "build" runs tsc/);
  t.is(
    project.read("vite.config.ts"),
    'import { defineConfig } from "vite";\nimport tidychain from "tidychain/vite";\n\n' +
      '// Mine.\nexport default defineConfig({\n  base: "/",\n  plugins: [tidychain()],\n});\n',
  );
  t.is(
    project.read("tsconfig.app.json"),
    '{\n  // Mine.\n  "compilerOptions": {\n    "strict": true,\n    "plugins": [{ "name": "tidychain/editor" }],\n  },\n}\n',
  );
  t.regex(project.read("eslint.config.js"), /"tidychain\/eslint"[^]*recommended, tidychain\.configs\.recommended\];/);
  t.is(JSON.parse(project.read("package.json")).scripts.typecheck, "tidychain check");
  t.notRegex(await init(project), /Changed/);

  await project.succeed([tool("vite/bin/vite.js"), "build", "--ssr", "src/app.ts", "--sourcemap"]);
  t.deepEqual(await project.report(["dist/app.js"]), FIRST);
});

test("init adds to the configurations of other tools, in their own style", async (t) => {
  const project = createProject({
    "webpack.config.cjs":
      '"use strict";\r\nconst config = {\r\n  plugins: [\r\n    mine(),\r\n  ],\r\n};\r\nmodule.exports = config;\r\n',
    "rollup.config.mjs": "// @ts-check\n/** @type {object} */\nexport default { plugins: [mine()] };\n",
    "tsup.config.ts": "export default defineConfig(() => ({}));\n",
    ".babelrc": '{ "plugins": ["mine"] }',
  });
  await init(project);
  t.is(
    project.read("webpack.config.cjs"),
    '"use strict";\r\nconst tidychain = require("tidychain/webpack");\r\n' +
      "const config = {\r\n  plugins: [\r\n    tidychain(),\r\n    mine(),\r\n  ],\r\n};\r\nmodule.exports = config;\r\n",
  );
  t.is(
    project.read("rollup.config.mjs"),
    '// @ts-check\nimport tidychain from "tidychain/rollup";\n\n/** @type {object} */\nexport default { plugins: [tidychain(), mine()] };\n',
  );
  t.regex(project.read("tsup.config.ts"), /"tidychain\/esbuild"[^]*\(\{ esbuildPlugins: \[tidychain\(\)\] \}\)/);
  t.is(project.read(".babelrc"), '{ "plugins": ["tidychain/babel", "mine"] }');
});

test("init prints what it cannot safely add", async (t) => {
  const files = {
    "vite.config.js": "export default { ...shared };",
    "webpack.config.js": "module.exports = (env) => { return make(env); };",
    "rollup.config.js": "export default { plugins: [",
    "jest.config.js": 'export default { preset: "ts-jest" };',
  };
  const project = createProject(files, using("esbuild", "ts-jest"));
  const output = await init(project);
  for (const [name, text] of Object.entries(files)) {
    t.is(project.read(name), text);
    t.true(output.includes(`Add to ${name}:`), name);
  }
  t.regex(output, /import tidychain from "tidychain\/esbuild";/);
  t.regex(output, /"transformer": "ts-jest"/);
});

test("with no bundler, init points to the loader, and sets up Jest so that it runs", async (t) => {
  const source =
    'import { report } from "./report.js"; test("names", async () => expect((await report()).names[0]).toBe("old"));';
  const project = createProject({ ...PETS, "src/report.test.ts": source }, using("jest"));
  t.regex(await init(project), /node --import tidychain\/register/);
  t.regex((await project.run([tool("jest/bin/jest.js"), "--cacheDirectory=.cache"])).stderr, /1 passed/);
});

test("init follows the version of TypeScript and the installed drivers", async (t) => {
  const project = createProject({
    "package.json": { dependencies: { typescript: "^7.1.0", mysql2: "*", "better-sqlite3": "*" } },
    "tsconfig.json": "{}",
  });
  await init(project);
  t.deepEqual(JSON.parse(project.read("tsconfig.json")), {
    contentMappers: [{ package: "tidychain", extensions: [".chain"] }],
  });
  t.deepEqual(JSON.parse(project.read("package.json")).tidychain, { dialects: ["sqlite", "mysql"] });
});

test("init takes gRPC for a sign of Spark only beside the Arrow reader", async (t) => {
  const dialectsWith = async (dependencies) => {
    const project = createProject({ "package.json": { dependencies } });
    await init(project);
    return JSON.parse(project.read("package.json")).tidychain?.dialects;
  };
  t.is(await dialectsWith({ "@grpc/grpc-js": "*" }), undefined);
  t.deepEqual(await dialectsWith({ "@grpc/grpc-js": "*", "@uwdata/flechette": "*" }), ["spark"]);
});

test("init turns off the rule by which Biome and oxlint remove !!", async (t) => {
  const fresh = createProject({}, using("@biomejs/biome", "oxlint"));
  await init(fresh);
  t.deepEqual(JSON.parse(fresh.read("biome.json")).linter.rules, { complexity: { noExtraBooleanCast: "off" } });
  t.deepEqual(JSON.parse(fresh.read(".oxlintrc.json")), { rules: { "no-extra-boolean-cast": "off" } });
  t.notRegex(await init(fresh), /Changed/);

  const monorepo = createProject({
    "biome.jsonc": '{ /* Mine. */ "linter": { "rules": { "recommended": true } } }',
    ".oxlintrc.json": '{ "rules": { "eslint/no-extra-boolean-cast": ["error", {}] } }',
    "web/package.json": {},
  });
  await monorepo.succeed([TIDYCHAIN, "init"], { cwd: monorepo.path("web") });
  t.is(
    monorepo.read("biome.jsonc"),
    '{ /* Mine. */ "linter": { "rules": { "recommended": true, "complexity": { "noExtraBooleanCast": "off" } } } }',
  );
  t.is(monorepo.read(".oxlintrc.json"), '{ "rules": { "eslint/no-extra-boolean-cast": "off" } }');
});

test("on TypeScript 7, init tells the editor and Prettier of .chain files, and lists the files to rename", async (t) => {
  const project = createProject({
    "package.json": { devDependencies: { typescript: "^7.1.0", prettier: "*" } },
    "tsconfig.json": '{ "include": ["src/**/*.ts", ".next/**/*.ts"] }',
    ".vscode/settings.json": '{\n  // Mine.\n  "files.associations": { "*.x": "sql" }\n}\n',
    "src/queries.ts": PETS["src/queries.ts"],
    "src/a.chain": "export const a:number=1",
  });
  t.regex(await init(project), /These have chains:\n +src\/queries\.ts\n/);
  t.deepEqual(JSON.parse(project.read("tsconfig.json")).include, ["src/**/*.chain", "src/**/*.ts", ".next/**/*.ts"]);
  t.deepEqual(JSON.parse(project.read(".vscode/settings.json").replace("// Mine.", "")), {
    "files.associations": { "*.x": "sql", "*.chain": "typescript" },
    "js/ts.tsdk.path": "node_modules/typescript",
    "js/ts.experimental.useTsgo": true,
  });
  t.is(await project.succeed([tool("prettier/bin/prettier.cjs"), "src/a.chain"]), "export const a: number = 1;\n");
  t.notRegex(await init(project), /Changed/);
});

test("init wraps Next's configuration, and adds to Bun's", async (t) => {
  const files = {
    "next.config.cjs": "module.exports = withOther({});\n",
    "bunfig.toml": "smol = true\n[test]\ncoverage = true\n",
  };
  const project = createProject(files, using("next"));
  t.notRegex(await init(project), /No bundler/);
  t.is(
    project.read("next.config.cjs"),
    'const { withTidychain } = require("tidychain/next");\n\nmodule.exports = withTidychain(withOther({}));\n',
  );
  const line = 'preload = ["tidychain/bun"]';
  t.is(project.read("bunfig.toml"), `${line}\nsmol = true\n[test]\n${line}\ncoverage = true\n`);
  t.notRegex(await init(project), /Changed/);
});
