// The package as users get it: the example of a clone, and the README's steps in an empty application.
import { exec } from "node:child_process";
import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import test from "ava";
import { startLanguageServer } from "./macro/typing/language-server.js";
import { ROOT, scratchFolder } from "./support/app.js";
import { blocksOf } from "./support/markdown.js";

// npm passes its settings for this repository to its scripts, and they would redirect an install.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)/i.test(name)),
);
const run = async (command, cwd) => (await promisify(exec)(command, { cwd, env })).stdout;

/** Packs a copy with no scripts, as `prepare` would rebuild dist/ under the other tests. */
async function pack() {
  const folder = scratchFolder();
  const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  for (const path of manifest.files) cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  return join(folder, (await run("npm pack --silent", folder)).trim());
}

test("npm start prints the penguins by island", async (t) => {
  const output = await run("npm start", ROOT);
  t.regex(output, /GROUP BY "island"/);
  t.regex(output, /Biscoe +168 +15\.8749 +214 +782\.856/);
});

test("the README's first example runs from the tarball, in each way that the README gives", async (t) => {
  const blocks = blocksOf("README.md");
  const example = blocks.findIndex(({ language }) => language === "ts");
  const app = scratchFolder();
  const tarball = await pack();
  writeFileSync(join(app, "package.json"), "{}");
  for (const { file, code } of blocks.filter((block) => block.file)) writeFileSync(join(app, file), code);
  const commands = blocks
    .filter(({ language, code }) => language === "sh" && code.includes("app.chain"))
    .flatMap(({ code }) => code.trim().split("\n"));
  const driver = join(app, "node_modules", "better-sqlite3");
  let runs = 0;
  for (const command of commands) {
    if (command.startsWith("npm install")) {
      // The driver is linked, as it may take minutes to compile.
      await run(
        `${command.replace("tidychain", JSON.stringify(tarball)).replace(/ better-sqlite3\S*/, "")} --prefer-offline`,
        app,
      );
      if (!existsSync(driver)) symlinkSync(join(ROOT, "node_modules", "better-sqlite3"), driver, "junction");
    } else if (command.includes("node ")) {
      t.true((await run(command, app)).includes(blocks[example + 1].code.trim()), command);
      runs++;
    } else await run(command, app);
  }
  t.is(runs, 2);
  // It fails if any package's range is not met.
  await run("npm ls typescript", app);

  const path = (name) => join(app, name);
  const editor = await startLanguageServer({ folder: app, path, read: (name) => readFileSync(path(name), "utf8") });
  t.teardown(editor.stop);
  await editor.type("app.chain", blocks[example].code);
  t.deepEqual(await editor.diagnostics("app.chain"), []);
  t.regex((await editor.at("hover", "app.chain", "body_mass_g >")).contents.value, /number \| null/);
});

test("better-sqlite3 is compiled for a clone, and not for an app that installs from a git URL", async (t) => {
  const [clone, app, addon] = [scratchFolder(), scratchFolder(), scratchFolder()];
  const write = (folder, manifest) => writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
  const log = join(app, "compiled");
  // Stand-ins for the addon and the build, around the real settings and script.
  write(addon, { name: "better-sqlite3", version: "1.0.0", scripts: { install: `echo once >> ${log}` } });
  const tarball = join(addon, (await run("npm pack --silent", addon)).trim());
  const { scripts, allowScripts } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  write(clone, {
    name: "clone",
    version: "1.0.0",
    type: "module",
    scripts: { prepare: scripts.prepare, build: scripts.build.replace("node scripts/build.js", "true") },
    devDependencies: { "better-sqlite3": `file:${tarball}` },
    // npm knows a tarball by its path.
    allowScripts: { [`file:${tarball}`]: allowScripts["better-sqlite3"] },
  });
  cpSync(join(ROOT, "scripts/sqlite-addon.js"), join(clone, "scripts/sqlite-addon.js"));
  await run("git init -q && git add . && git -c user.name=a -c user.email=a@example.com commit -qm a", clone);
  write(app, {});
  await run(`npm install --no-audit git+file://${clone}`, app);
  t.false(existsSync(log));
  await run("npm install --no-audit", clone);
  t.is(readFileSync(log, "utf8"), "once\n");
});
