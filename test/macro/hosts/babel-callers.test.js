// The macro and the plugin under the tools that call Babel, and that keep what it gave them.
import { existsSync, rmSync } from "node:fs";
import test from "ava";
import { createProject, documented, expectFresh, FIRST, PETS, SECOND, tool, until } from "./project.js";

const CONFIGS = { plugin: documented("Babel", "json"), macro: documented("The macro", "json") };

const WEBPACK = `const compiler = require("webpack")({
  entry: "./src/app.ts", mode: "development", target: "node", devtool: "source-map",
  externals: { "better-sqlite3": "commonjs better-sqlite3" },
  resolve: { extensionAlias: { ".js": [".ts", ".js"] } },
  module: { rules: [{ test: /\\.(ts|chain)$/, loader: "babel-loader", options: { cacheDirectory: !process.argv[2] && ".cache" } }] },
});
const print = (error, stats) => console.log(error ?? stats.toString("errors-warnings"));
if (process.argv[2]) compiler.watch({}, print);
else compiler.run(print);`;

const webpackProject = (kind) =>
  createProject({
    ...PETS,
    "babel.config.json": CONFIGS[kind],
    "build.cjs": WEBPACK,
    "dist/package.json": { type: "commonjs" },
  });

async function buildAndReport(t, project) {
  t.regex(await project.succeed(["build.cjs"]), /compiled successfully/);
  return project.report(["dist/main.js"]);
}

test.serial("babel-loader's cache follows edits with the plugin", async (t) => {
  const project = webpackProject("plugin");
  await expectFresh(t, project, () => buildAndReport(t, project));
});

test.serial("with the macro, babel-loader's stale cache fails the build", async (t) => {
  const project = webpackProject("macro");
  t.deepEqual(await buildAndReport(t, project), FIRST);
  project.editSchema();
  const output = await project.succeed(["build.cjs"]);
  t.regex(output, /the SQL in src\/queries\.ts is out of date.* before src\/schema\.ts changed.*\n[^]*2 errors/);
  rmSync(project.path(".cache"), { recursive: true });
  t.deepEqual(await buildAndReport(t, project), SECOND);
  project.editManifest();
  t.regex(await project.succeed(["build.cjs"]), /before package\.json changed/);
});

for (const kind of Object.keys(CONFIGS)) {
  test.serial(`webpack's watch mode ends up with the new SQL with the ${kind}`, async (t) => {
    const project = webpackProject(kind);
    const watcher = project.start(t, ["build.cjs", "watch"]);
    await watcher.next(/compiled successfully/);
    project.editSchema();
    await until(() => !project.read("dist/main.js").includes('\\"old_name'));
    await watcher.next(/compiled successfully/);
    t.deepEqual(await project.report(["dist/main.js"]), SECOND);
  });

  test.serial(`babel --watch follows a schema edit with the ${kind}`, async (t) => {
    const project = createProject({ ...PETS, "babel.config.json": CONFIGS[kind] });
    const watcher = project.start(t, [tool("@babel/cli/bin/babel.js"), "src", "-d", "dist", "-x", ".ts,.chain", "-w"]);
    const columns = () =>
      ["dist/queries.js", "dist/loud.js"].map(
        (name) => existsSync(project.path(name)) && /\w+_name/.exec(project.read(name))?.[0],
      );
    await watcher.next(/watcher is ready/);
    t.deepEqual(columns(), ["old_name", "old_name"]);
    project.editSchema();
    await until(() => columns().every((column) => column === "new_name"));
  });
}

test.serial("what the Babel CLI writes with the plugin runs, .chain files included", async (t) => {
  const project = createProject({ ...PETS, "babel.config.json": CONFIGS.plugin });
  await project.succeed([tool("@babel/cli/bin/babel.js"), "src", "-d", "dist", "-x", ".ts,.chain", "--source-maps"]);
  t.deepEqual(await project.report(["dist/app.js"]), FIRST);
});

test.serial("a tool that tidychain does not know gets warnings", async (t) => {
  const project = createProject({
    ...PETS,
    "babel.config.json": CONFIGS.macro,
    "watch.cjs": `require("@babel/core").transformFileSync("src/queries.ts", { caller: { name: "metro" } });
      setInterval(() => console.log("waiting"), 200);`,
  });
  const watcher = project.start(t, ["watch.cjs"]);
  await watcher.next(/metro cannot be told which files a chain depends on[^]*waiting/);
  project.editSchema();
  t.truthy(await watcher.next(/the SQL in src\/queries\.ts is out of date/));
});

test.serial("what such a tool kept throws once it is out of date, and runs where there are no sources", async (t) => {
  const project = createProject({
    ...PETS,
    "babel.config.json": CONFIGS.macro,
    "build.cjs": `console.log(require("@babel/core").transformFileSync("src/queries.ts", { caller: { name: "metro" } }).code);`,
  });
  project.write("kept.js", await project.succeed(["build.cjs"]));
  t.is((await project.run(["kept.js"])).code, 0);
  project.editSchema();
  t.regex((await project.run(["kept.js"])).stderr, /Error: tidychain: the SQL in src\/queries\.ts is out of date/);
  rmSync(project.path("src"), { recursive: true });
  t.is((await project.run(["kept.js"])).code, 0);
});
