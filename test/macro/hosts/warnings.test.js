// Each tool shows a warning in its own way, builds all the same, and fails once the warning is made an error.
import test from "ava";
import { createProject, documented, PETS, TIDYCHAIN, tool } from "./project.js";

const project = createProject({
  "src/schema.ts": PETS["src/schema.ts"],
  "src/app.ts": `import { chain } from "tidychain/macro";
import { pets } from "./schema.js";
export const named = (name: string) => chain(pets, filter(name != ""));
process.exit(0);
`,
  "src/app.test.ts": 'test("loads", () => { process.exit = () => {}; require("./app.js"); });',
  "vite.config.js": documented("Vite and Vitest", "js"),
  "build.mjs": documented("esbuild", "js"),
  "webpack.config.cjs": documented("webpack", "js"),
  "webpack.cjs": `require("webpack")({ ...require("./webpack.config.cjs"), mode: "development" }, (error, stats) => {
    console.log(error ?? stats.toString("errors-warnings"));
    process.exitCode = Number(stats.hasErrors());
  });`,
  "babel.config.json": documented("Babel", "json"),
  "jest.config.mjs": documented("Jest", "js"),
});

const COMMANDS = {
  Node: ["--import", "tidychain/register", "src/app.ts"],
  Vite: [tool("vite/bin/vite.js"), "build", "--ssr", "src/app.ts"],
  esbuild: ["build.mjs"],
  webpack: ["webpack.cjs"],
  Babel: [tool("@babel/cli/bin/babel.js"), "src/app.ts"],
  Jest: [tool("jest/bin/jest.js"), "--cacheDirectory=.cache", "--no-watchman", "src/app.test.ts"],
  sql: [TIDYCHAIN, "sql", "--dialect", "mysql", "src/app.ts"],
  emit: [TIDYCHAIN, "emit", "src", "--out", "generated"],
};

for (const [name, args] of Object.entries(COMMANDS)) {
  test.serial(`${name} shows a warning once`, async (t) => {
    const { code, output } = await project.run(args);
    t.is(code, 0, output);
    t.is(output.match(/src\/app\.ts:3:59: warning: `name` is the column here/g)?.length, 1, output);
  });
}

test.serial("a warning that package.json makes an error fails the build", async (t) => {
  project.write("package.json", { type: "module", tidychain: { warnings: "error" } });
  for (const args of [COMMANDS.esbuild, COMMANDS.sql]) {
    const { code, output } = await project.run(args);
    t.is(code, 1);
    t.regex(output, /app\.ts:3:59: error: `name` is the column here/);
  }
});
