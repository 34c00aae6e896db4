// Compiles and runs the examples of a page. Its ts blocks form one module, except those that start with a file's name.
// A text block right after a ts block is what that prints.
import { execFile } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { createApp, ROOT } from "./app.js";
import { blocksOf } from "./markdown.js";

const tidy = (text) => text.replace(/ +$/gm, "").trim();

export const examplesOf = (page) => blocksOf(page).filter(({ language }) => language === "ts");

/** `variables` are added to the environment. */
export async function expectExamples(t, page, dialects, variables) {
  const [blocks, examples] = [blocksOf(page), examplesOf(page)];
  const app = createApp({ dialects });
  for (const name of ["better-sqlite3", "pg", "postgres", "drizzle-orm", "@duckdb"]) {
    symlinkSync(join(ROOT, "node_modules", name), app.path(`node_modules/${name}`), "junction");
  }
  // Here a .chain file is built as the TypeScript that it is.
  const files = examples.flatMap(({ file, code }) => (file ? [{ file: file.replace(/\.chain$/, ".ts"), code }] : []));
  const main = examples.filter(({ file }) => !file).map(({ code }) => code);
  for (const { file, code } of files) app.write(file, code);
  for (const { file, code } of files) app.compile(file, code);
  app.compile("page.ts", main.length ? main.join("\n") : `import "./${files.at(-1).file.replace(/ts$/, "js")}";`);
  const env = { ...process.env, ...variables };
  const running = promisify(execFile)(process.execPath, ["page.js"], { cwd: app.folder, env, timeout: 120_000 });
  await t.notThrowsAsync(running);
  let rest = tidy((await running).stdout);
  for (const { code } of blocks.filter(
    ({ language, follows }, i) => language === "text" && follows && blocks[i - 1].language === "ts",
  )) {
    t.true(rest.includes(tidy(code)), `The page says:\n${code}\nThe output left is:\n${rest}`);
    rest = rest.slice(rest.indexOf(tidy(code)) + tidy(code).length);
  }
}
