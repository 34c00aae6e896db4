// What Vega makes of the specs, and the files that a plot is saved as.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { build } from "esbuild";
import { connect } from "tidychain";
import { draw } from "tidychain/plot";
import { ROOT, scratchFolder } from "../../support/app.js";
import { points, trends } from "../../runtime/released/0.1.0-plot.js";
import { createStudio, expectValid, marksIn, rowsOf, textsIn } from "./studio.js";
import { HOSTILE, hostile, TABLES } from "./tables.js";

const { app, db, drawAll, drawOne, figureOf } = await createStudio(test, { ...TABLES, hostile });

const XY = "x: wt, y: mpg, color: asText(am)";
const BY = "x: asText(cyl), y: mpg, fill: asText(am)";
const RANGE = "x: wt, ymin: mpg - 1, ymax: mpg + 1";
/** A layer on mtcars, and the marks that it draws. */
const LAYERS = {
  [`geomPoint({ ${XY}, size: hp, shape: asText(vs), alpha: qsec })`]: ["symbol", 32],
  [`geomJitter({ ${BY} })`]: ["symbol", 32],
  [`geomLine({ ${XY}, linetype: asText(am) })`]: ["line", 2],
  "geomLine({ x: wt, y: mpg, color: hp })": ["rule", 31],
  "geomPath({ x: wt, y: mpg, group: cyl })": ["line", 3],
  [`geomStep({ ${XY} })`]: ["line", 2],
  "geomArea({ x: wt, y: mpg, fill: asText(am) })": ["area", 2],
  [`geomRibbon({ ${RANGE} })`]: ["area", 1],
  [`geomCol({ ${BY} })`]: ["rect", 32],
  'geomBar({ y: asText(cyl), fill: asText(am), $position: "dodge" })': ["rect", 6],
  "geomHistogram({ x: mpg, $binWidth: 5, $boundary: 0 })": ["rect", 5],
  "geomDensity({ x: mpg, fill: asText(am), $n: 20 })": ["area", 2],
  [`geomBoxplot({ ${BY} })`]: ["rect", 6],
  [`geomViolin({ ${BY}, $n: 20 })`]: ["area", 6],
  [`geomSmooth({ ${XY} })`]: ["line", 2],
  [`geomSmooth({ ${XY}, $method: "lm" })`]: ["area", 2],
  "geomFreqpoly({ x: mpg, color: asText(am), $bins: 5 })": ["line", 2],
  "geomBin2d({ x: wt, y: mpg, $binWidth: [10, 20] })": ["rect", 2],
  [`geomLabel({ ${BY}, label: model })`]: ["rect", 32],
  "geomTile({ x: asText(cyl), y: gear, fill: hp })": ["rect", 32],
  "geomRect({ xmin: wt, xmax: wt + 1, ymin: -Infinity, ymax: mpg })": ["rect", 32],
  [`geomText({ ${XY}, label: model, $nudgeY: 1, $angle: 45 })`]: ["text", 32],
  "geomSegment({ x: wt, y: model, xend: 0 })": ["rule", 32],
  [`geomErrorbar({ ${RANGE}, $width: 0.1 })`]: ["rule", 96],
  "geomHline({ $yintercept: [1, 2] })": ["rule", 2],
  "geomVline({ xintercept: cyl })": ["rule", 3],
};

for (const [layer, [kind, count]] of Object.entries(LAYERS)) {
  test.serial(layer, async (t) => {
    const steps = (rest) => `mtcars, filter(!!keep), arrange(model), ggplot(), ${layer}, ${rest}`;
    for (const rest of [
      "themeBw()",
      'coordFlip(), facetWrap(year(today()), { $scales: "free" }), labs({ $caption: "c" })',
    ]) {
      const plots = await drawAll(t, steps(rest), { params: { keep: true } });
      for (const [engine, plot] of plots) t.is(rowsOf(plot).length, rowsOf(plots[0][1]).length, engine);
      const svg = await plots[0][1].toSvg();
      t.is(marksIn(svg, kind).length, count);
      t.notRegex(svg, /NaN|undefined/);
      t.regex(JSON.stringify(plots[0][1].spec), /"tooltip"/);
      const empty = await drawAll(t, steps(rest), { params: { keep: false } });
      for (const [engine, plot] of empty) t.deepEqual(plot.warnings, [], engine);
      t.is(marksIn(await empty[0][1].toSvg(), kind).length, layer.includes("$yintercept") ? count : 0);
    }
  });
}

/** The left, top, width and height of each bar, in pixels. */
const barsIn = (svg) =>
  marksIn(svg, "rect").map(({ d }) =>
    d
      .match(/-?[\d.]+/g)
      .slice(0, 4)
      .map(Number),
  );

test.serial("bars have their counts' lengths and their categories' places, upright or flipped", async (t) => {
  const steps = 'penguins, ggplot({ x: island, fill: species }), geomBar({ $position: "dodge" })';
  const counts = [44, 124, 56, 68, 52];
  const upright = barsIn(await (await drawOne(t, steps, { draw: { width: 320 } })).toSvg());
  t.deepEqual(
    upright.map(([left, , width]) => [Math.round(left), Math.round(width)]),
    [
      [15, 45],
      [60, 45],
      [115, 45],
      [160, 45],
      [215, 90],
    ],
  );
  t.deepEqual(
    upright.map((bar) => Math.round((44 * bar[3]) / upright[0][3])),
    counts,
  );
  const flipped = barsIn(await (await drawOne(t, `${steps}, coordFlip()`, { draw: { height: 320 } })).toSvg());
  t.deepEqual(
    flipped.map(([, top, , height]) => Math.round(320 - top - height)),
    [15, 60, 115, 160, 215],
  );
  t.deepEqual(
    flipped.map((bar) => Math.round((44 * bar[2]) / flipped[0][2])),
    counts,
  );
});

test.serial("log, square-root and reversed scales place points as they say", async (t) => {
  for (const [scale, place] of Object.entries({ Log10: Math.log, Sqrt: Math.sqrt, Reverse: (x) => -x })) {
    const plot = await drawOne(t, `orders, arrange(id), ggplot({ x, y: id }), geomPoint(), scaleX${scale}()`);
    const lefts = marksIn(await plot.toSvg(), "symbol").map(({ transform }) =>
      parseFloat(transform.slice("translate(".length)),
    );
    const shares = (values) =>
      values.map((value) => ((value - values[0]) / Math.abs(values[3] - values[0])).toFixed(3));
    t.deepEqual(shares(lefts), shares([1, 2, 4, 8].map(place)), scale);
  }
});

test.serial("a loess follows rows that lie on a line, on any scale and in each panel", async (t) => {
  for (const steps of [
    'ggplot({ x: date, y: date - asDate("1960-01-01") })',
    "ggplot({ x: pce, y: pce ** 2 }), scaleXLog10(), scaleYLog10()",
  ]) {
    const plot = await drawOne(
      t,
      `economics, filter(month(date) == 1), ${steps}, geomSmooth(), geomLine(), facetWrap(year(date) > 1990)`,
    );
    // Each path's two ends.
    const paths = marksIn(await plot.toSvg(), "line").map(({ d }) => {
      const pixels = d.match(/[\d.]+/g).map((each) => Math.round(each / 2));
      return [...pixels.slice(0, 2), ...pixels.slice(-2)];
    });
    t.is(paths.length, 4);
    t.deepEqual([paths[0], paths[2]], [paths[1], paths[3]]);
  }
});

test.serial("a grid with empty cells has each panel in its place", async (t) => {
  const plot = await drawOne(t, "penguins, ggplot({ x: year }), geomBar(), facetGrid(species, island)");
  const cells = (await plot.toSvg())
    .split(/<g transform="translate\(([\d.]+),([\d.]+)\)"><path class="background"[^>]*fill="#ebebeb"/)
    .slice(1);
  const panels = Array.from({ length: cells.length / 3 }, (_, i) => ({
    left: +cells[3 * i],
    top: +cells[3 * i + 1],
    bars: marksIn(cells[3 * i + 2], "rect").length,
  }));
  t.deepEqual(
    panels.sort((a, b) => a.top - b.top || a.left - b.left).map(({ bars }) => bars),
    [3, 3, 3, 0, 3, 0, 3, 0, 0],
  );
});

test.serial("colours are ggplot2's, and themes and labels show", async (t) => {
  const steps = "penguins, ggplot({ x: species, fill: species }), geomBar()";
  const svg = await (
    await drawOne(t, `${steps}, labs({ $title: "T", $subtitle: "S", $caption: "C", x: "X", $y: null, fill: "F" })`)
  ).toSvg();
  t.deepEqual(
    marksIn(svg, "rect").map(({ fill }) => fill),
    ["#f8766d", "#00ba38", "#619cff"],
  );
  t.deepEqual(
    textsIn(svg)
      .filter((text) => /^([A-Z]|count|species)$/.test(text))
      .sort(),
    ["C", "F", "S", "T", "X"],
  );
  const themes = ["Gray", "Bw", "Light", "Minimal", "Classic", "Dark", "Void"];
  const pictures = [];
  for (const name of themes) {
    pictures.push(await (await drawOne(t, `${steps}, theme${name}(), theme({ $legendPosition: "none" })`)).toSvg());
  }
  t.is(new Set(pictures).size, themes.length);
  t.deepEqual(textsIn(pictures.at(-1)), []);
});

test.serial("names and values that look like paths, code or markup stay text", async (t) => {
  for (const name of HOSTILE) {
    const column = `col(${JSON.stringify(name)})`;
    const steps = `hostile, ggplot({ x: ${column}, y: col("n.m[1]"), fill: ${column} }), geomBoxplot(), geomText({ label: ${column} }),
      facetWrap(${column}), labs({ $title: !!name }), scaleFillManual({ $values: { [${JSON.stringify(name)}]: "red", plain: "blue" } })`;
    const svg = await (await drawOne(t, steps, { params: { name } })).toSvg();
    t.notRegex(svg, /<script|<!--|NaN|undefined/, name);
    // The title, an axis's title, a legend's title and entry, a header, a tick in each panel, and three labels.
    t.is(textsIn(svg).filter((text) => text === name).length, 10, name);
    t.deepEqual(
      marksIn(svg, "rect")
        .map(({ fill }) => fill)
        .sort(),
      ["blue", "red"],
      name,
    );
    t.true(
      marksIn(svg, "text").some((each) => each["aria-label"] === `${name}: ${name}; n.m[1]: 25`),
      name,
    );
  }
});

test.serial("a plot that version 0.1.0 compiled is still drawn", async (t) => {
  const own = await connect("sqlite::memory:");
  t.teardown(() => own.close());
  await own.copyTo(
    points,
    ["a", "b", "c"].flatMap((kind, i) => [1, 2, 3, 4, 5].map((x) => ({ x, y: x * 10 ** i, kind }))),
  );
  const plot = await draw(own, trends);
  expectValid(t, plot.spec);
  const svg = await plot.toSvg();
  const paths = marksIn(svg, "line").map(({ d }) => d.match(/[\d.]+/g).map(Math.round));
  t.deepEqual([paths.length, paths[0].length, paths[1], paths[2]], [3, 10, paths[0], paths[0]]);
  t.deepEqual(
    textsIn(svg)
      .filter((text) => /^[a-z]$/.test(text))
      .sort(),
    ["a", "b", "c", "x", "y"],
  );
});

const HISTOGRAM = 'mtcars, ggplot({ x: mpg }), geomHistogram(), labs({ $title: "A <b>" })';

test.serial("a plot is saved as SVG, PNG or a page, and as nothing else", async (t) => {
  const plot = await drawOne(t, HISTOGRAM);
  const before = structuredClone(plot.spec);
  for (const name of ["a.svg", "a.PNG", "a.html"]) await plot.save(app.path(name));
  const svg = await plot.toSvg();
  t.is(readFileSync(app.path("a.svg"), "utf8"), svg);
  const png = readFileSync(app.path("a.PNG"));
  t.deepEqual([png.toString("latin1", 1, 4), png.readUInt32BE(16)], ["PNG", 2 * Number(/width="(\d+)"/.exec(svg)[1])]);
  t.true(readFileSync(app.path("a.html"), "utf8").includes(svg));
  await t.throwsAsync(plot.save(app.path("a.pdf")), { code: "BAD_OPTION", message: /\.svg, \.png or \.html/ });
  t.false(existsSync(app.path("a.pdf")));
  t.deepEqual(plot.spec, before);
});

test.serial("a plot shows itself in a notebook, and one with no layer is an empty panel", async (t) => {
  const plot = await drawOne(t, HISTOGRAM);
  const bundle = await plot[Symbol.for("Jupyter.display")]();
  t.deepEqual(bundle, { ...plot._toMime(), "image/svg+xml": await plot.toSvg() });
  t.is(bundle["application/vnd.vegalite.v5+json"], plot.spec);
  const blank = await draw(db, await figureOf("mtcars, ggplot({ x: mpg })"));
  expectValid(t, blank.spec);
  t.regex(await blank.toSvg(), /fill="#ebebeb"/);
});

test.serial("without Vega a plot has its spec, and rendering says what to install", (t) => {
  const folder = scratchFolder();
  cpSync(join(ROOT, "dist/esm"), folder, { recursive: true });
  const script = `import { Plot } from "./runtime/plot/plot.js";
    const plot = new Plot({}, []);
    console.log(Object.keys(await plot[Symbol.for("Jupyter.display")]()).length);
    await plot.toSvg().catch(({ code, message }) => console.log(code, message));`;
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: folder,
    encoding: "utf8",
  });
  t.regex(output, /^3\nMISSING_RENDERER .* not installed\. Run: npm install vega vega-lite\n$/);
});

test.serial("an application that draws nothing ships none of this, and one that draws ships no Vega", async (t) => {
  const inputsOf = async (source) => {
    app.compile(
      "bundled.ts",
      `import { chain } from "tidychain/macro"; import { mtcars } from "./schema.js"; ${source}`,
    );
    const { metafile } = await build({
      entryPoints: [app.path("bundled.js")],
      bundle: true,
      format: "esm",
      platform: "node",
      write: false,
      metafile: true,
    });
    return Object.keys(metafile.inputs).join("\n");
  };
  t.notRegex(await inputsOf('export * from "tidychain"; export const cars = chain(mtcars);'), /runtime.plot/);
  const drawing = await inputsOf(`export * from "tidychain/plot"; export const figure = chain(${HISTOGRAM});`);
  t.regex(drawing, /runtime.plot/);
  t.notRegex(drawing, /vega/);
});

test.serial("CommonJS can render too", (t) => {
  const script = `const { draw } = require("tidychain/plot");
    const figure = { chain: { rules: [], plot: { layers: [], scales: { x: {}, y: {} }, template: {} } }, values: [] };
    draw({ collect() {} }, figure).then((plot) => plot.toSvg()).then((svg) => console.log(svg.slice(0, 4)));`;
  t.is(
    execFileSync(process.execPath, ["--input-type=commonjs", "-e", script], { cwd: app.folder, encoding: "utf8" }),
    "<svg\n",
  );
});
