import test from "ava";
import { BROKEN, createProject, documented, expectFresh, FIRST, PETS, SECOND, THIRD, tool, until } from "./project.js";

const VITE = tool("vite/bin/vite.js");
const VITEST = tool("vitest/vitest.mjs");
const ROLLUP = tool("rollup/dist/bin/rollup");

/** Asserts that a watcher's output follows each edit, also one that cures an error. */
async function expectWatching(t, project, watcher, output) {
  async function expect(wanted) {
    let last;
    const read = async () => (last = (await project.run(["--enable-source-maps", output])).output).trim();
    await until(
      async () => (await read()) === JSON.stringify(wanted),
      () => last,
    );
    t.pass();
  }
  await expect(FIRST);
  project.breakSchema();
  await watcher.next(BROKEN);
  project.editSchema();
  await expect(SECOND);
  project.editManifest();
  await expect(THIRD);
}

const viteProject = (files) =>
  createProject({ ...PETS, "vite.config.js": documented("Vite and Vitest", "js"), ...files });

test.serial("vite build --watch", async (t) => {
  const project = viteProject();
  const watcher = project.start(t, [VITE, "build", "--ssr", "src/app.ts", "--sourcemap", "--watch"]);
  await expectWatching(t, project, watcher, "dist/app.js");
});

test.serial("Vite's development server compiles again, for the server and for the browser", async (t) => {
  const project = viteProject({
    "serve.js": `import { createServer } from "vite";
      const server = await createServer({ server: { middlewareMode: true, ws: false }, optimizeDeps: { noDiscovery: true } });
      for (;;) {
        const { names } = await (await server.ssrLoadModule("/src/report.ts")).report();
        const { code } = await server.transformRequest("/src/loud.chain");
        console.log(names.join(), /\\w+_name/.exec(code)[0]);
        await new Promise((resolve) => setTimeout(resolve, 200));
      }`,
  });
  const server = project.start(t, ["serve.js"]);
  await server.next(/old,old! old_name/);
  project.editSchema();
  t.truthy(await server.next(/new,new! new_name/));
});

const VITEST_FILE = `import { test } from "vitest";
import { report } from "./report.js";
test("reports", async () => console.log("REPORT", JSON.stringify((await report()).names)));`;

test.serial("Vitest with its cache on disk", async (t) => {
  const project = viteProject({ "src/report.test.ts": VITEST_FILE });
  const run = () => project.succeed([VITEST, "run", "--reporter=default", "--experimental.fsModuleCache"]);
  t.regex(await run(), /REPORT \["old","old!"\]/);
  project.editSchema();
  t.regex(await run(), /REPORT \["new","new!"\]/);
});

test.serial("Vitest's watch mode runs the tests again after a schema edit", async (t) => {
  const project = viteProject({ "src/report.test.ts": VITEST_FILE });
  const watcher = project.start(t, [VITEST, "--watch", "--reporter=default"]);
  await watcher.next(/REPORT \["old","old!"\][^]*Waiting for file changes/);
  project.editSchema();
  t.truthy(await watcher.next(/REPORT \["new","new!"\]/));
});

test.serial("esbuild builds, and fails on a chain's error", async (t) => {
  const project = createProject({ ...PETS, "build.mjs": documented("esbuild", "js") });
  await project.succeed(["build.mjs"]);
  t.deepEqual(await project.report(["dist/app.js"]), FIRST);
  project.breakSchema();
  const { code, stderr } = await project.run(["build.mjs"]);
  t.is(code, 1);
  t.regex(stderr, BROKEN);
});

test.serial("esbuild's watch mode", async (t) => {
  const script = documented("esbuild", "js")
    .replace("{ build }", "{ context }")
    .replace("await build", "const c = await context");
  const project = createProject({ ...PETS, "build.mjs": `${script}await c.watch();` });
  await expectWatching(t, project, project.start(t, ["build.mjs"]), "dist/app.js");
});

test.serial("rollup --watch, with a plugin for TypeScript listed first", async (t) => {
  const config = documented("Rollup", "js").replace("[tidychain()]", "[typescript, tidychain()]");
  const project = createProject({
    ...PETS,
    "src/app.js": PETS["src/app.ts"],
    "rollup.config.mjs": `import { transform } from "esbuild";
      const typescript = {
        resolveId(id, from) { return from && /^\\..*js$/.test(id) ? this.resolve(id.replace(/js$/, "ts"), from) : null },
        transform: (code, id) => id.endsWith(".ts") ? transform(code, { loader: "ts", sourcemap: true, sourcefile: id }) : null,
      };
      ${config}`,
  });
  await expectWatching(t, project, project.start(t, [ROLLUP, "--config", "--watch"]), "dist/app.js");
});

const WEBPACK = `const config = { ...require("./webpack.config.cjs"), mode: "development", cache: { type: "filesystem" } };
const compiler = require("webpack")(config);
const print = (error, stats) => console.log(error ?? stats.toString("errors-warnings"));
if (process.argv[2]) compiler.watch({}, print);
else compiler.run((...result) => compiler.close(() => print(...result)));`;

const webpackProject = () =>
  createProject({
    ...PETS,
    "webpack.config.cjs": documented("webpack", "js"),
    "build.cjs": WEBPACK.replace('"filesystem"', '"filesystem", cacheDirectory: __dirname + "/.cache"'),
    "dist/package.json": { type: "commonjs" },
  });

test.serial("webpack with its cache on disk", async (t) => {
  const project = webpackProject();
  await expectFresh(t, project, async () => {
    t.is((await project.succeed(["build.cjs"])).trim(), "webpack compiled successfully");
    return project.report(["dist/main.js"]);
  });
});

test.serial("webpack's watch mode", async (t) => {
  const project = webpackProject();
  await expectWatching(t, project, project.start(t, ["build.cjs", "watch"]), "dist/main.js");
});
