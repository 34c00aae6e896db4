import { cpSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { createProject, TIDYCHAIN, tool } from "../macro/hosts/project.js";
import { ROOT } from "../support/app.js";
import { launchBrowser } from "../support/browser.js";
import { FIXTURE_TABLES } from "../support/fixtures.js";

const EXAMPLE = "examples/dashboard";
const project = createProject({});
const filter = (path) => !/dashboard[\\/](node_modules|dist)/.test(path);
for (const name of [EXAMPLE, "fixtures/data/penguins.json"]) {
  cpSync(join(ROOT, name), project.path(name), { recursive: true, filter });
}
await project.succeed([tool("vite/bin/vite.js"), "build", EXAMPLE, "--app"]);

const endings = [];
const server = project.start({ teardown: (end) => endings.push(end) }, [`${EXAMPLE}/dist/server/server.js`], {
  env: { PORT: "0" },
});
process.on("exit", () => endings.forEach((end) => end()));
const [url] = await server.next(/http:\S+(?=\n)/);
// ava takes no more declarations once one has been followed by an `await`.
const { open } = await launchBrowser(test);
test.after.always(() => endings.forEach((end) => end()));

const penguins = FIXTURE_TABLES.penguins.rows;
const idsOf = (rows) => rows.map(({ id }) => String(id));
const shownIds = (page) => page.locator("tbody td:first-child").allTextContents();
const status = (page, text) => page.getByRole("status").getByText(text).waitFor();

test("the page filters, sorts and pages", async (t) => {
  const { page, errors } = await open(url);
  await status(page, "Page 1 of 35, 344 penguins");
  t.deepEqual(await shownIds(page), idsOf(penguins.slice(0, 10)));
  t.true(await page.getByRole("button", { name: "Previous" }).isDisabled());
  t.notRegex(await page.locator("pre").textContent(), /WHERE/);

  await page.getByLabel("Island").selectOption("Dream");
  await page.getByLabel("Least mass").fill("3900");
  await page.keyboard.press("Enter");
  const wanted = penguins
    .filter(({ island, body_mass_g }) => island === "Dream" && body_mass_g >= 3900)
    .sort((a, b) => b.body_mass_g - a.body_mass_g || a.id - b.id);
  await status(page, `${wanted.length} penguins`);
  for (const way of ["ascending", "descending"]) {
    await page.getByRole("button", { name: "Mass (g)" }).click();
    await page.locator(`[data-sort=mass][aria-sort=${way}]`).waitFor();
  }
  t.deepEqual(await shownIds(page), idsOf(wanted.slice(0, 10)));

  await page.getByRole("button", { name: "Next" }).click();
  await status(page, "Page 2 of");
  t.deepEqual(await shownIds(page), idsOf(wanted.slice(10, 20)));
  const adelies = wanted.filter(({ species }) => species === "Adelie");
  const mean = Math.round(adelies.reduce((sum, { body_mass_g }) => sum + body_mass_g, 0) / adelies.length);
  t.is(await page.locator("#summary div").first().textContent(), `${adelies.length} penguins, mean mass ${mean} g`);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });

  await page.goBack();
  await status(page, "Page 1 of");
  await page.getByLabel("Species", { exact: false }).first().selectOption("Gentoo");
  await status(page, "No penguin matches");
  t.deepEqual(await shownIds(page), []);
  t.deepEqual(errors, []);
});

test("a page past the end shows the last, with the nulls of a descending sort", async (t) => {
  const { page } = await open(`${url}/?sort=mass&way=desc&page=99`);
  await status(page, "Page 35 of 35");
  t.deepEqual((await shownIds(page)).slice(-2), idsOf(penguins.filter(({ body_mass_g }) => body_mass_g === null)));
  t.true(await page.getByRole("button", { name: "Next" }).isDisabled());
});

test("a bad address is explained, and a filter's text stays text", async (t) => {
  const { page } = await open(`${url}/?sort=sex`);
  await page.getByRole("alert").getByText("sort must be one of").waitFor();
  const response = await fetch(`${url}/api/penguins?${new URLSearchParams({ species: "O'Brien" })}`);
  t.like(await response.json(), { total: 0, rows: [] });
});

test("the example has no type errors", async (t) => {
  t.like(await project.run([TIDYCHAIN, "check", "--project", EXAMPLE]), { code: 0, stdout: "" });
});
