// Babel 8, and the hooks of Node 24.
import { join } from "node:path";
import test from "ava";
import { createProject, documented, FIRST, PETS, toolchain } from "./project.js";
import { testRegister } from "./register.js";

const modules = toolchain("babel8");
const node = join(modules, "node/bin/node");

// better-sqlite3 is built for the Node that installed it, so here the compiled SQL goes to Node's own SQLite.
const report = PETS["src/report.ts"]
  .replace(/^import Sqlite.*\n.*/, 'import { DatabaseSync as Sqlite } from "node:sqlite";')
  .replace(
    "wrap(client)",
    "{ pull: (q: any) => client.prepare(q.chain.sql.sqlite.text).all(q.values[0]).map((row) => row.name) }",
  );

testRegister(test, "node 24", node, { ...PETS, "src/report.ts": report });

const BUILD = `import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
const babel = createRequire(${JSON.stringify(`${modules}/`)})("@babel/core");
mkdirSync("dist", { recursive: true });
const dependencies = {};
for (const name of readdirSync("src")) {
  const result = await babel.transformFileAsync("src/" + name, { sourceMaps: "inline" });
  writeFileSync("dist/" + name.replace(/\\.\\w+$/, ".js"), result.code.replace("loud.chain", "loud.js"));
  dependencies[name] = [...result.externalDependencies];
}
console.log(JSON.stringify({ version: babel.version, dependencies }));`;

for (const heading of ["Babel", "The macro"]) {
  test.serial(`Babel 8 builds with the configuration under "${heading}"`, async (t) => {
    const config = documented(heading, "json").replaceAll('"@babel/', `"${modules}/@babel/`);
    const project = createProject({ ...PETS, "babel.config.json": config, "build.js": BUILD });
    const { version, dependencies } = JSON.parse(await project.succeed(["build.js"], { node }));
    t.regex(version, /^8\./);
    t.deepEqual(await project.report(["dist/app.js"]), FIRST);
    t.is(dependencies["queries.ts"].includes(project.path("src/schema.ts")), heading === "Babel");
  });
}
