// Bun, Deno and tsx.
import { readdirSync } from "node:fs";
import test from "ava";
import { BROKEN, documented, PETS } from "../macro/hosts/project.js";
import { createStack, tool } from "./project.js";

/** The package for this platform holds the program itself. */
const programIn = (scope, path) => tool(`${scope}/${readdirSync(tool(scope))[0]}/${path}`);
const BUN = { node: programIn("@oven", "bin/bun") };
const DENO = { node: programIn("@deno", "deno") };
const TSX = tool("tsx/dist/cli.mjs");

/** better-sqlite3 is for Node alone, so the SQL goes to the runtime's own SQLite. */
const filesWith = (sqlite) => ({
  ...PETS,
  "src/legacy.cjs": "module.exports = 2;",
  "src/report.ts": `${sqlite}
import id from "./legacy.cjs";
import { loud } from "./loud.chain";
import { named } from "./queries.js";
export function report() {
  const client = new Sqlite(":memory:");
  client.exec("CREATE TABLE pets (id, old_name, new_name); INSERT INTO pets VALUES (2, 'old', 'new')");
  const run = (query: any) => client.prepare(query.chain.sql.sqlite.text).all(query.values[0])[0].name;
  return [named(id), loud({ id })].map(run).join();
}`,
  "src/app.ts": 'import { report } from "./report.js";\nconsole.log(report());',
});

const FOR_BUN = filesWith('import { Database as Sqlite } from "bun:sqlite";');

test.serial("bun --preload runs chains, follows a schema edit, and reports errors", async (t) => {
  const project = await createStack(FOR_BUN, [], { init: false });
  const args = ["--preload", "tidychain/bun", "src/app.ts"];
  t.is(await project.succeed(args, BUN), "old,old!\n");
  project.editSchema();
  t.is(await project.succeed(args, BUN), "new,new!\n");
  project.breakSchema();
  t.regex((await project.run(args, BUN)).stderr, BROKEN);
});

test.serial("after init, bun test and bun --watch need no flag", async (t) => {
  const source = `import { expect, test } from "bun:test";
import { report } from "./report.js";
test("reports", () => expect(report()).toBe("old,old!"));`;
  const project = await createStack({ ...FOR_BUN, "src/report.test.ts": source }, ["@types/bun"]);
  t.regex((await project.run(["test"], BUN)).stderr, /1 pass\s+0 fail/);
  const watcher = project.start(t, ["--watch", "src/app.ts"], BUN);
  await watcher.next(/old,old!/);
  project.editSchema();
  t.truthy(await watcher.next(/new,new!/));
});

test.serial("Bun.build compiles chains", async (t) => {
  const project = await createStack({ ...FOR_BUN, "build.js": documented("Bun", "js") }, [], { init: false });
  await project.succeed(["build.js"], BUN);
  t.is(await project.succeed(["dist/app.js"], BUN), "old,old!\n");
});

test.serial("Deno runs emitted code", async (t) => {
  const files = filesWith('import { DatabaseSync as Sqlite } from "node:sqlite";');
  const withTs = Object.entries(files).map(([name, text]) => [name, text.replaceAll('.js"', '.ts"')]);
  const project = await createStack({ ...Object.fromEntries(withTs), "deno.json": {} }, []);
  t.regex(project.advice, /no plugin for Deno[^]*tidychain emit src --out generated/);
  await project.tidychain("emit", "src", "--out", "generated");
  t.is(await project.succeed(["run", "--allow-read", "generated/app.ts"], DENO), "old,old!\n");
});

test.serial("tsx runs chains beside the loader", async (t) => {
  const project = await createStack(PETS, [], { init: false });
  t.regex(await project.succeed([TSX, "--import", "tidychain/register", "src/app.ts"]), /"old","old!"/);
});

test.serial("an uncompiled chain gives the set-up advice everywhere", async (t) => {
  const use = 'console.log("loaded");\nchain({}, filter(id > 1));';
  const module = `import { chain } from "tidychain/macro";\n${use}`;
  const project = await createStack({ "a.ts": module, "a.cts": module }, [], { init: false });
  for (const [args, runtime] of [
    [[TSX, "a.ts"]],
    [[TSX, "a.cts"]],
    [["a.ts"], BUN],
    [["run", "--allow-read", "a.ts"], DENO],
  ]) {
    const { stdout, stderr } = await project.run(args, runtime);
    t.is(stdout, "loaded\n", stderr);
    t.regex(stderr, /^.*rror.*: `chain` from "tidychain\/macro" was called at run time.*npx tidychain init/m);
  }
});
