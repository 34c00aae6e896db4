// A saved page shows its plot and its tooltips with no network.
import { pathToFileURL } from "node:url";
import test from "ava";
import { createStudio } from "../macro/plot/studio.js";
import { HOSTILE, hostile, TABLES } from "../macro/plot/tables.js";
import { launchBrowser } from "../support/browser.js";

// Each of these waits before it declares its hook, and ava takes no hook after a wait that follows the first.
const cleanups = [];
const hooks = { after: { always: (cleanup) => cleanups.push(cleanup) } };
const { app, drawOne } = await createStudio(hooks, { penguins: TABLES.penguins, hostile });
const { open } = await launchBrowser(hooks);
test.after.always(() => Promise.all(cleanups.map((cleanup) => cleanup())));

async function openSaved(t, steps, options) {
  await (await drawOne(t, steps, options)).save(app.path("plot.html"));
  const url = pathToFileURL(app.path("plot.html")).href;
  const { page, errors } = await open("about:blank", { offline: true });
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(url);
  t.deepEqual(requests, [url]);
  return { page, errors };
}

test.serial("a saved page has the bars, and a tooltip for the one under the pointer", async (t) => {
  const { page, errors } = await openSaved(t, "penguins, ggplot({ x: island }), geomBar()");
  const bars = page.locator(".mark-rect.role-mark > path");
  const heights = await bars.evaluateAll((all) => all.map((bar) => bar.getBoundingClientRect().height));
  t.deepEqual(
    heights.map((height) => Math.round((168 * height) / heights[0])),
    [168, 124, 52],
  );
  t.true(await page.getByRole("tooltip").isHidden());
  await bars.nth(1).hover();
  t.is(await page.getByRole("tooltip").innerText(), "island: Dream\ncount: 124");
  t.deepEqual(errors, []);
});

test.serial("markup in a name, a value or a title stays text", async (t) => {
  const name = HOSTILE.find((each) => each.startsWith("</script>"));
  const steps = `hostile, ggplot({ x: n, y: col("n.m[1]"), color: col(${JSON.stringify(name)}) }), geomPoint(), labs({ $title: !!title })`;
  const title = `</title>${name}`;
  const { page, errors } = await openSaved(t, steps, { params: { title } });
  await page.locator(".mark-symbol.role-mark > path").first().hover();
  t.true((await page.getByRole("tooltip").innerText()).includes(`${name}: ${name}`));
  t.is(await page.title(), title);
  t.deepEqual([await page.evaluate("window.hacked"), await page.locator("script").count(), errors], [undefined, 1, []]);
});
