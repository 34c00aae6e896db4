import { writeFileSync } from "node:fs";
import test from "ava";
import { BROKEN, createProject, documented, expectFresh, FIRST, PETS, SECOND, tool } from "./project.js";

const JEST = [tool("jest/bin/jest.js"), "--cacheDirectory=.cache", "--no-watchman"];

const TEST_FILE = `import { report } from "./report.js";
test("reports", async () => { process.stdout.write("REPORT " + JSON.stringify(await report()) + "\\n"); });`;

const jestProject = (files) => createProject({ ...PETS, "src/report.test.ts": TEST_FILE, ...files });

const reportOf = async (project, args = JEST) => JSON.parse(/REPORT (.*)/.exec(await project.succeed(args))[1]);

const BABEL = { presets: ["@babel/preset-typescript"], plugins: ["@babel/plugin-transform-modules-commonjs"] };

test.serial("tidychain/jest follows edits under a warm cache, and reports errors", async (t) => {
  const project = jestProject({ "jest.config.mjs": documented("Jest", "js") });
  await expectFresh(t, project, () => reportOf(project));
  project.breakSchema();
  t.regex((await project.run(JEST)).stderr, BROKEN);
});

test.serial("tidychain/jest hands on to babel-jest", async (t) => {
  const project = jestProject({
    "jest.config.mjs": documented("With another transformer", "js"),
    "babel.config.json": BABEL,
  });
  await expectFresh(t, project, () => reportOf(project));
});

test.serial("tidychain/jest works with Jest's ES modules", async (t) => {
  const config = documented("Jest", "js").replace("{\n", '{ extensionsToTreatAsEsm: [".ts", ".chain"],');
  const project = jestProject({ "jest.config.mjs": config });
  t.deepEqual(await reportOf(project, ["--experimental-vm-modules", ...JEST]), FIRST);
});

test.serial("tidychain/jest hoists mocks, survives a mocked fs, and maps coverage", async (t) => {
  const project = createProject({
    ...PETS,
    "jest.config.mjs": documented("Jest", "js"),
    "src/mock.test.ts": `import { named } from "./queries.js";
      import { loud } from "./loud.chain";
      import { expect, jest, test } from "@jest/globals";
      jest.mock("./loud.chain", () => ({ loud: "mocked" }));
      jest.mock("node:fs", () => ({}));
      test("mocks", () => expect([loud, named(1).values[0]]).toEqual(["mocked", 1]));`,
  });
  t.regex(await project.succeed([...JEST, "--coverage"]), /queries\.ts .*\| 10 *$/m);
});

test.serial("Jest's watch mode runs the new SQL", async (t) => {
  const project = jestProject({ "jest.config.mjs": documented("Jest", "js") });
  const watcher = project.start(t, [...JEST, "--watchAll", "--runInBand"]);
  await watcher.next(/REPORT.*"old"[^]*Ran all/);
  project.editSchema();
  const [, report] = await watcher.next(/REPORT (.*)|FAIL/);
  t.deepEqual(JSON.parse(report), SECOND);
});

test.serial("under plain babel-jest, stale code throws, and a harmless edit does not", async (t) => {
  const macro = JSON.parse(documented("The macro", "json"));
  const project = jestProject({
    "jest.config.mjs": documented("Jest", "js").replace("tidychain/jest", "babel-jest"),
    "babel.config.json": { ...macro, plugins: [...macro.plugins, ...BABEL.plugins] },
  });
  t.deepEqual(await reportOf(project), FIRST);
  writeFileSync(project.path("src/schema.ts"), "// A comment.", { flag: "a" });
  t.deepEqual(await reportOf(project), FIRST);
  project.editSchema();
  const { code, stderr } = await project.run(JEST);
  t.is(code, 1);
  t.regex(stderr, /is out of date\. It was compiled before src\/schema\.ts changed\. Run "jest --clearCache"/);
  await project.succeed([...JEST, "--clearCache"]);
  t.deepEqual(await reportOf(project), SECOND);
});
