// Runs the examples of every page, and checks what the pages say of the code.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { referencePage, stepNamesModule } from "../scripts/reference.js";
import { createApp, ROOT } from "./support/app.js";
import { examplesOf, expectExamples } from "./support/examples.js";
import { blocksOf } from "./support/markdown.js";
import { freshPostgresUrl } from "./support/postgres.js";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? [`docs/${name}`] : [])),
];
/** Pages whose examples are for other engines than the default ones. */
const DIALECTS = { "docs/files.md": ["duckdb"] };
/** Spark's own tests run this page's. */
const NEEDS_SPARK = "docs/spark.md";

for (const page of PAGES.filter((each) => each !== NEEDS_SPARK && examplesOf(each).length)) {
  test.serial(`the examples of ${page}`, async (t) => {
    await expectExamples(t, page, DIALECTS[page], { DATABASE_URL: await freshPostgresUrl() });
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
