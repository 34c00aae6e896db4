// Every shape of source file, through the macro, the plugin and the edits of text.
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import babel from "@babel/core";
import test from "ava";
import { connect } from "tidychain";
import { createProject, documented, FIRST, PETS, SECOND, toolchain } from "./project.js";

const require = createRequire(import.meta.url);
const { buildFile, toJavaScript } = require("../../../dist/cjs/macro/hosts/build.js");
const preset = (name) => join(toolchain("babel7"), "@babel", name);

const SCHEMA = `import { integer, table, text } from "tidychain";
export const pets = table("pets", { id: integer(), name: text() });`;

const project = createProject({ "schema.js": SCHEMA });
const importFrom = (name) => import(pathToFileURL(project.path(name)).href);
const db = await connect("sqlite::memory:");
const rows = ["Rex", "🐈", "Tom"].map((name, i) => ({ id: i + 1, name }));
await db.copyTo((await importFrom("schema.js")).pets, rows);
test.after.always(() => db.close());

const IMPORTS = 'import { chain, define } from "tidychain/macro";\nimport { pets } from "./schema.js";\n';
const SECOND_PET = "export default () => chain(\n  pets,\n  filter(id == !!(1 + 1)),\n);\n";

const AWAIT_AND_THIS = `${IMPORTS}class Finder {
  #id = 2;
  async find(wait) { return chain(pets, filter(id >= !!this.#id, id <= !!(await wait(arguments.length + 1)))); }
}
export default () => new Finder().find(async (x) => x);`;

/** Each one's default export gives a query for the second pet. */
const SOURCES = {
  "plain.js": IMPORTS + SECOND_PET,
  "bom.ts": `\uFEFF${IMPORTS}${SECOND_PET}`,
  "crlf.ts": (IMPORTS + SECOND_PET).replaceAll("\n", "\r\n"),
  "shebang.js": `#!/usr/bin/env node\n"use strict";\n${IMPORTS}${SECOND_PET}`,
  "emoji.ts": `// 🐕🐕\n${IMPORTS}const 𝒙 = "🐈"; export default () => /* 🐕 */ chain(pets, filter(name != "🐕", name == !!𝒙));`,
  "view.tsx": `/** @jsxRuntime classic */ /** @jsx h */\n${IMPORTS}const h = (_: string, props: any) => props;
    export default () => (<p q={chain(pets, filter(id == !!(<b id={2} />).id))} />).q;`,
  "renamed.ts": IMPORTS.replace("chain,", "chain as q,") + SECOND_PET.replace("chain", "q"),
  "namespace.ts": IMPORTS.replace("{ chain, define }", "* as tc") + SECOND_PET.replace("chain", "tc.chain"),
  "shadowed.ts": `${IMPORTS}const two = ((chain: (x: number) => number) => chain(1))((x) => x + 1);
    export default () => chain(pets, filter(id == !!two));`,
  "no-semicolons.js": `${IMPORTS.replaceAll(";", "")};[1].map(String)\n${SECOND_PET.replace(";", "")}`,
  "required.cjs": `const { chain } = require("tidychain/macro");
    const { integer, table, text } = require("tidychain");
    const pets = table("pets", { id: integer(), name: text() });
    module.exports = () => chain(pets, filter(id == !!2));`,
  "required-whole.cjs": `const tc = require("tidychain/macro");
    const { integer, table, text } = require("tidychain");
    const pets = table("pets", { id: integer(), name: text() });
    module.exports = () => tc.chain(pets, filter(id == !!2));`,
  "await-and-this.js": AWAIT_AND_THIS,
  "assertions.ts": `${IMPORTS}const two: unknown = 2, maybe: number | undefined = 2;
    export default () => chain(pets, filter(id == !!(two as number), id == !!maybe!, id == !!(<number>two), id == !!(2 satisfies number)));`,
  "nested.ts": `${IMPORTS}const from = (least: number) => chain(pets, filter(id >= !!least));
    export default async (db: any) => chain(
      from(!!2),
      when(!!db, filter(name == !!(await db.first(chain(pets, filter(id == !!(1 + 1))))).name)),
    );`,
  "defined.ts": `${IMPORTS}export default () => {
      const wanted = Number("2");
      const isWanted = define((x) => x == !!wanted);
      return chain(pets, filter(isWanted(id)));
    };`,
};

const PLUGINS = { macro: "babel-plugin-macros", plugin: "tidychain/babel" };

function transform(name, source, plugin, { presets = [], plugins = [] } = {}) {
  return babel.transformSync(source, {
    filename: project.path(name),
    cwd: project.folder,
    configFile: false,
    presets: [...presets, ...(name.endsWith("x") ? [preset("preset-react")] : []), "@babel/preset-typescript"],
    plugins: [...plugins, plugin],
  }).code;
}

async function expectSecondPet(t, name, code) {
  project.write(name, code);
  const { default: exported } = await importFrom(name);
  t.deepEqual(await db.collect(await (exported.default ?? exported)(db)), [rows[1]], name);
}

for (const [name, source] of Object.entries(SOURCES)) {
  test(`${name}: the macro and the plugin give the same code, and it runs, as does the edited text`, async (t) => {
    const [format, extension] = name.endsWith(".cjs") ? ["commonjs", "cjs"] : ["module", "mjs"];
    const code = transform(name, source, PLUGINS.plugin);
    // babel-plugin-macros fails on `import * as`, before it loads any macro.
    if (name !== "namespace.ts") t.is(transform(name, source, PLUGINS.macro), code);
    t.notRegex(code, /tidychain\/macro|schema\.js/);
    await expectSecondPet(t, `${name}.babel.${extension}`, code);
    const path = project.path(name);
    const edited = toJavaScript(path, source, buildFile(path, source).transformed, { format });
    await expectSecondPet(t, `${name}.text.${extension}`, edited.code);
  });
}

for (const [kind, plugin] of Object.entries(PLUGINS)) {
  test(`the ${kind} works beside preset-env and the CommonJS transform`, async (t) => {
    const settings = {
      env: { presets: [[preset("preset-env"), { targets: "ie 11" }]] },
      commonjs: { plugins: ["@babel/plugin-transform-modules-commonjs"] },
    };
    for (const [label, options] of Object.entries(settings)) {
      for (const name of ["await-and-this.js", "nested.ts", "renamed.ts", "defined.ts"]) {
        await expectSecondPet(t, `${name}.${kind}.${label}.cjs`, transform(name, SOURCES[name], plugin, options));
      }
    }
  });

  test(`the ${kind} gives an error's place, after a byte-order mark, CRLF and emoji`, (t) => {
    const source = `\uFEFF${IMPORTS}/* 🐕 */ chain(pets, select(nam));`.replaceAll("\n", "\r\n");
    t.throws(() => transform("bad.ts", source, plugin), { message: /bad\.ts:3:29: error: [^]*`name`/ });
  });
}

test("the macro and the plugin together compile a file once", (t) => {
  const both = transform("plain.js", SOURCES["plain.js"], PLUGINS.plugin, { plugins: [PLUGINS.macro] });
  t.is(both, transform("plain.js", SOURCES["plain.js"], PLUGINS.plugin));
});

test("an uncompiled chain throws advice", async (t) => {
  project.write("raw.js", `${IMPORTS}export const a = () => chain(pets), b = () => define(() => 1);`);
  const { a, b } = await importFrom("raw.js");
  t.throws(a, { message: /`chain`.*did not compile this file.*npx tidychain init/ });
  t.throws(b, { message: /`define`.*did not compile this file/ });
});

test("under @babel/register, each stale file throws once, and is then compiled again", async (t) => {
  const config = JSON.parse(documented("Babel", "json"));
  const app = createProject(
    {
      ...PETS,
      "src/loud.chain": PETS["src/loud.chain"].replace("same.js", "same"),
      "src/report.ts": PETS["src/report.ts"].replace("queries.js", "queries"),
      "babel.config.json": { ...config, plugins: [...config.plugins, "@babel/plugin-transform-modules-commonjs"] },
      "main.js": `require(${JSON.stringify(preset("register"))})({ extensions: [".ts", ".chain"] });
        require("./src/report.ts").report().then(({ names }) => console.log(names.join()));`,
    },
    { type: "commonjs" },
  );
  const run = () => app.run(["main.js"], { env: { BABEL_CACHE_PATH: app.path("cache.json") } });
  t.is((await run()).output, `${FIRST.names}\n`);
  app.editSchema();
  t.regex((await run()).stderr, /loud\.chain is out of date.*BABEL_DISABLE_CACHE/);
  t.regex((await run()).stderr, /queries\.ts is out of date/);
  t.is((await run()).output, `${SECOND.names}\n`);
});
