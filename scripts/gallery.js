// Draws the pictures of docs/plots.md from the page's own examples, on the fixture tables. `plots/bills.png` is the
// figure that the page calls `bills`. Run `npm run build` first.
import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { connect } from "tidychain";
import { draw } from "tidychain/plot";
import { createApp, ROOT } from "../test/support/app.js";
import { FIXTURE_TABLES } from "../test/support/fixtures.js";
import { blocksOf } from "../test/support/markdown.js";

const PAGE = "docs/plots.md";

/** The plot of each picture that the page shows, by its name. */
export async function drawGallery() {
  const text = readFileSync(join(ROOT, PAGE), "utf8");
  const names = [...new Set(Array.from(text.matchAll(/\(plots\/(\w+)\.png\)/g), ([, name]) => name))];
  const examples = blocksOf(PAGE).filter(({ language }) => language === "ts");
  const app = createApp({ dialects: ["sqlite"] });
  const schema = await app.load(examples.find(({ file }) => file).code, "schema.ts");
  // The example that saves a file of its own is left to the page's test.
  const code = examples.filter(({ file, code }) => !file && !code.includes("await ")).map(({ code }) => code);
  const figures = await app.load(`${code.join("\n")}\nexport { ${names.join(", ")} };`);
  const db = await connect("sqlite::memory:");
  for (const [name, table] of Object.entries(schema)) await db.copyTo(table, FIXTURE_TABLES[name].rows);
  const plots = new Map();
  for (const name of names) plots.set(name, await draw(db, figures[name]));
  await db.close();
  return plots;
}

if (process.argv[1] === import.meta.filename) {
  const plots = await drawGallery();
  const folder = join(ROOT, "docs/plots");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const [name, plot] of plots) await plot.save(join(folder, `${name}.png`), { scale: 1.25 });
}
