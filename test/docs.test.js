// Compiles and runs the examples of every page. The ts blocks of a page form one module, except those that start
// with a file's name. A text block right after a ts block is what that prints.
import { execFile } from "node:child_process";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import test from "ava";
import { referencePage, stepNamesModule } from "../scripts/reference.js";
import { createApp, ROOT } from "./support/app.js";
import { blocksOf } from "./support/markdown.js";
import { freshPostgresUrl } from "./support/postgres.js";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? [`docs/${name}`] : [])),
];
/** Pages whose examples are for other engines than the default ones. */
const DIALECTS = { "docs/files.md": ["duckdb"] };
const tidy = (text) => text.replace(/ +$/gm, "").trim();

for (const page of PAGES) {
  const blocks = blocksOf(page);
  const examples = blocks.filter(({ language }) => language === "ts");
  if (!examples.length) continue;
  test.serial(`the examples of ${page}`, async (t) => {
    const app = createApp({ dialects: DIALECTS[page] });
    for (const name of ["better-sqlite3", "pg", "postgres", "drizzle-orm", "@duckdb"]) {
      symlinkSync(join(ROOT, "node_modules", name), app.path(`node_modules/${name}`), "junction");
    }
    // Here a .chain file is built as the TypeScript that it is.
    const files = examples.flatMap(({ file, code }) => (file ? [{ file: file.replace(/\.chain$/, ".ts"), code }] : []));
    const main = examples.filter(({ file }) => !file).map(({ code }) => code);
    for (const { file, code } of files) app.write(file, code);
    for (const { file, code } of files) app.compile(file, code);
    app.compile("page.ts", main.length ? main.join("\n") : `import "./${files.at(-1).file.replace(/ts$/, "js")}";`);
    const env = { ...process.env, DATABASE_URL: await freshPostgresUrl() };
    const running = promisify(execFile)(process.execPath, ["page.js"], { cwd: app.folder, env, timeout: 120_000 });
    await t.notThrowsAsync(running);
    let rest = tidy((await running).stdout);
    for (const { code } of blocks.filter(
      ({ language, follows }, i) => language === "text" && follows && blocks[i - 1].language === "ts",
    )) {
      t.true(rest.includes(tidy(code)), `The page says:\n${code}\nThe output left is:\n${rest}`);
      rest = rest.slice(rest.indexOf(tidy(code)) + tidy(code).length);
    }
  });
}

test("the README shows the error that a misspelt column gives", (t) => {
  const blocks = blocksOf("README.md");
  const source = blocks
    .find(({ language }) => language === "ts")
    .code.replace("filter(body_mass_g", "filter(body_mas_g");
  t.is(
    blocks.find(({ code }) => code.includes(": error: ")).code.trim(),
    createApp().errorOf(source).replace("app.ts:", "app.chain:"),
  );
});

test("the reference lists the language as it is", (t) => {
  t.is(readFileSync(join(ROOT, "docs/reference.md"), "utf8"), referencePage(), "Run `npm run docs`.");
  t.is(readFileSync(join(ROOT, "macro/hosts/step-names.ts"), "utf8"), stepNamesModule(), "Run `npm run docs`.");
});

test("every link between pages leads to a file", (t) => {
  for (const page of PAGES) {
    const text = readFileSync(join(ROOT, page), "utf8").replace(/^```[^]*?^```$|`[^`\n]*`/gm, "");
    for (const [, target] of text.matchAll(/\]\((?!https?:|#)([^)#]+)/g)) {
      t.true(existsSync(join(ROOT, page, "..", target)), `${page} links to ${target}`);
    }
  }
});
