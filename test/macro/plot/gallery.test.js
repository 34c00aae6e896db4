import { readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import "../../../dist/cjs/macro/compile.js";
import { PLOT_FUNCTIONS, PLOT_PARTS } from "../../../dist/cjs/macro/plot/parts/index.js";
import { drawGallery } from "../../../scripts/gallery.js";
import { ROOT } from "../../support/app.js";
import { expectValid } from "./studio.js";

const page = readFileSync(join(ROOT, "docs/plots.md"), "utf8");

test("each picture of the gallery has a valid spec, and the size that its code gives now", async (t) => {
  for (const [name, plot] of await drawGallery()) {
    expectValid(t, plot.spec);
    const width = Number(/width="(\d+)"/.exec(await plot.toSvg())[1]);
    const saved = readFileSync(join(ROOT, "docs/plots", `${name}.png`)).readUInt32BE(16);
    t.true(Math.abs(saved - 1.25 * width) <= 1, `${name}: run \`node scripts/gallery.js\`.`);
  }
});

test("the page names every part and setting, and the gallery shows every layer", (t) => {
  const gallery = page.slice(0, page.indexOf("\n## Mappings"));
  for (const [name, { options = [], aesthetics = [], geom }] of [...PLOT_PARTS, ...PLOT_FUNCTIONS]) {
    t.regex(geom ? gallery : page, new RegExp(name.replace(/^scale[A-Z][a-z]*/, "scale\\w+")));
    const settings = options.filter(
      (option) => !["labs", "lims", "expandLimits"].includes(name) && !aesthetics.includes(option.slice(1)),
    );
    t.deepEqual(
      settings.filter((option) => !page.includes(option)),
      [],
      name,
    );
  }
});
