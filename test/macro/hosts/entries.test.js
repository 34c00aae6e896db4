import test from "ava";
import manifest from "../../../package.json" with { type: "json" };
import { createProject, tool } from "./project.js";

const HOSTS = ["babel", "vite", "esbuild", "rollup", "webpack", "bun", "jest", "eslint"];

test("each host is the same to `import` and `require`, and none loads the compiler for other files", async (t) => {
  const project = createProject({
    "plain.js": 'export const note = "no macro here";',
    "main.js": `import { createRequire } from "node:module";
      const require = createRequire(import.meta.url);
      const hosts = {};
      for (const name of ${JSON.stringify(HOSTS)}) {
        hosts[name] = require("tidychain/" + name);
        if ((await import("tidychain/" + name)).default !== hosts[name]) throw new Error(name);
      }
      new hosts.webpack();
      require("@babel/core").transformFileSync("plain.js", { plugins: [hosts.babel] });
      await require("esbuild").build({ entryPoints: ["plain.js"], write: false, plugins: [hosts.esbuild()] });
      await require("rollup").rollup({ input: "plain.js", plugins: [hosts.rollup()] });
      await new (require("eslint").ESLint)({ overrideConfigFile: true, overrideConfig: hosts.eslint.configs.recommended }).lintFiles("plain.js");
      (await import("tidychain/next")).withTidychain({});
      require("tidychain/register");
      require("./plain.js");
      require("tidychain/macro");
      console.log(Object.keys(require.cache).filter((path) => path.includes("ts-morph")).length);`,
  });
  t.is(await project.succeed(["main.js"]), "0\n");
});

const entries = Object.entries(manifest.exports)
  .filter(([, target]) => JSON.stringify(target).includes('"types"'))
  .map(([path]) => `tidychain${path.slice(1)}`);

const USES = `${entries.map((entry, i) => `export type Entry${i} = typeof import("${entry}");`).join("\n")}
import vite from "tidychain/vite";
import esbuild from "tidychain/esbuild";
import eslint from "tidychain/eslint";
export const plugin: import("esbuild").Plugin = esbuild();
export const config: unknown = eslint.configs.recommended;
// @ts-expect-error
vite("an option");`;

const RESOLUTIONS = {
  node16: [["--module", "node16"], "uses.mts", "uses.cts"],
  bundler: [["--module", "preserve"], "uses.ts"],
  node10: [["--module", "commonjs", "--ignoreDeprecations", "6.0"], "uses.ts"],
};

for (const [resolution, [flags, ...files]] of Object.entries(RESOLUTIONS)) {
  test(`every entry has types under moduleResolution ${resolution}`, async (t) => {
    const project = createProject(Object.fromEntries(files.map((name) => [name, USES])));
    const args = ["--noEmit", "--strict", "--skipLibCheck", "--moduleResolution", resolution, ...flags, ...files];
    t.like(await project.run([tool("typescript/bin/tsc"), ...args]), { code: 0, output: "" });
  });
}

test("an uncompiled chain gives the set-up advice when it runs, and not before", async (t) => {
  const use = `globalThis.count = "loaded";
    console.log(count);
    chain({}, filter(id > 1));`;
  const project = createProject({
    "a.mjs": `import { chain } from "tidychain/macro";\n${use}`,
    "a.cjs": `const { chain } = require("tidychain/macro");\n${use}`,
    "babel.cjs": 'console.log(require("tidychain/macro").default.isBabelMacro, "filter" in globalThis);',
  });
  for (const name of ["a.mjs", "a.cjs"]) {
    const { stdout, stderr } = await project.run([name]);
    t.is(stdout, "loaded\n");
    t.regex(stderr, /^Error: `chain` from "tidychain\/macro" was called at run time.*npx tidychain init/m);
  }
  t.is(await project.succeed(["babel.cjs"]), "true false\n");
});
