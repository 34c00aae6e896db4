// What a picture shows around its marks: axes, legends, strips and labels.
import test from "ava";
import { brewerPalette } from "../../../dist/cjs/macro/plot/parts/brewer.js";
import { readFixture } from "../../support/fixtures.js";
import { channelOf, createStudio, marksIn, rowsOf, textsIn } from "./studio.js";
import { HOSTILE, hostile, TABLES } from "./tables.js";

// Far from UTC, so that a date in local time would be the day before.
process.env.TZ = "America/Los_Angeles";

const MPG = readFixture("mpg.json");
const mpg = {
  columns: { displ: "real()", hwy: "integer()" },
  rows: MPG.rows.map(([displ, hwy]) => ({ displ, hwy })),
};
const { drawAll, drawOne } = await createStudio(test, { ...TABLES, hostile, mpg });

const svgOf = async (t, steps, options) => (await drawOne(t, steps, options)).toSvg();
const countOf = (svg, text) => textsIn(svg).filter((each) => each === text).length;
const placeOf = ({ transform }) =>
  transform
    .match(/-?[\d.]+/g)
    .slice(0, 2)
    .map(Number);

/** The texts of each panel, row by row. */
function panelsIn(svg) {
  const cells = svg.split(/<g transform="translate\(([\d.]+),([\d.]+)\)"><path class="background"[^>]*fill="#ebebeb"/);
  const panels = Array.from({ length: (cells.length - 1) / 3 }, (_, i) => {
    const [left, top, content] = cells.slice(3 * i + 1);
    return { left: +left, top: +top, content };
  });
  return panels.sort((a, b) => a.top - b.top || a.left - b.left);
}

test.serial("the default smooth is R's loess", async (t) => {
  const digits = (rows, places) =>
    rows.map(({ y, ymin, ymax }) => [y, ymin, ymax].map((each) => +each.toFixed(places)));
  for (const [engine, plot] of await drawAll(t, "mpg, ggplot({ x: displ, y: hwy }), geomSmooth()")) {
    t.deepEqual(
      digits(
        rowsOf(plot).filter((_, i) => i % 40 === 0),
        2,
      ),
      digits(MPG.smooth, 2),
      engine,
    );
  }
  const cars = rowsOf(await drawOne(t, "mtcars, ggplot({ x: disp, y: mpg }), geomSmooth()"));
  t.deepEqual(digits([cars[0], cars.at(-1)], 2), [
    [31.86, 29.52, 34.2],
    [11.76, 8.71, 14.81],
  ]);
  const few = await drawOne(t, "orders, ggplot({ x, y: id, color: count }), geomSmooth()");
  t.regex(few.warnings[0], /too few values of x/);
  t.notRegex(await few.toSvg(), /NaN/);
});

test.serial("dates and times are spelled in UTC, in labels and in tooltips", async (t) => {
  const svg = await svgOf(t, "orders, arrange(id), head(1), ggplot({ x: day, y: at, label: day }), geomText()");
  t.is(marksIn(svg, "text")[0]["aria-label"], "day: 2024-01-01; at: 2024-01-01 00:00:00");
  t.is(countOf(svg, "2024-01-01"), 2);
  const formatted = await svgOf(t, 'orders, ggplot({ x, y: id }), geomText({ label: day, $format: "%b %d" })');
  t.is(countOf(formatted, "Jan 01"), 2);
  t.is(countOf(await svgOf(t, 'orders, ggplot({ x, y: id }), geomText({ label: at, $format: "%H.%L" })'), "00.250"), 1);
});

test.serial("an axis or a legend of one value reads as that value", async (t) => {
  const svg = await svgOf(t, "orders, ggplot({ x: 1999, y: 0.125, color: 12345 }), geomPoint()");
  t.deepEqual(textsIn(svg), ["1999", "0.125", "12,345"]);
  const free = 'penguins, ggplot({ x: year }), geomPoint({ y: id }), facetWrap(year > 2007, { $scales: "free_x" })';
  t.is(countOf(await svgOf(t, free), "2007"), 1);
});

test.serial("a linetype's key is a line, beside points and shapes too", async (t) => {
  const base = "penguins, ggplot({ x: id, y: year, color: species }), ";
  for (const points of ["geomPoint()", "geomPoint({ shape: species })"]) {
    const svg = await svgOf(t, `${base} ${points}, geomLine({ linetype: species })`);
    const keys = [...svg.matchAll(/role-legend-symbol[^>]*><path ([^>]*stroke-dasharray[^>]*)>/g)];
    t.is(keys.length, 3);
    for (const [, key] of keys) t.regex(key, /d="M-13[\d.]*,0L13[\d.]*,0"/);
  }
});

test.serial("an axis's title stands next to its labels, however long", async (t) => {
  const svg = await svgOf(t, `orders, ggplot({ x, y: "${"l".repeat(100)}" }), geomPoint(), ylab("Y")`);
  const [, distance] = /translate\(-([\d.]+),[\d.]+\) rotate\(-90\)[^>]*>Y</.exec(svg);
  // In Helvetica an l is 0.22 of the font's size.
  t.true(distance > 100 * 0.22 * 11 && distance < 100 * 0.22 * 11 + 20, distance);
});

test.serial("panels have strips, ggplot2's spacing, and one title for each axis", async (t) => {
  const base = 'penguins, ggplot({ x: bill_length_mm, y: body_mass_g }), geomPoint(), labs({ x: "X", y: "Y" })';
  for (const [facets, names, count] of [
    ["facetWrap(species, { $ncol: 2 })", ["Adelie", "Chinstrap", "Gentoo"], 3],
    ['facetWrap(species, { $scales: "free" })', ["Adelie", "Chinstrap", "Gentoo"], 3],
    ["facetGrid(species)", ["Adelie", "Chinstrap", "Gentoo"], 3],
    ["facetGrid(species, island)", ["Adelie", "Chinstrap", "Gentoo", "Biscoe", "Dream", "Torgersen"], 9],
  ]) {
    const svg = await svgOf(t, `${base}, ${facets}`);
    for (const text of ["X", "Y", ...names]) t.is(countOf(svg, text), 1, `${facets}: ${text}`);
    t.is(svg.match(/stroke="#d9d9d9" stroke-width="[1-9]/g).length, names.length, facets);
    t.is(panelsIn(svg).length, count, facets);
  }
  const [first, second] = panelsIn(await svgOf(t, `${base}, facetWrap(year)`, { draw: { width: 600 } }));
  t.true(second.left - first.left > 205 && second.left - first.left < 215);
  const lines = "penguins, ggplot(), geomVline({ xintercept: year }), geomVline({ $xintercept: 1 }), facetGrid(sex)";
  t.is(countOf(await svgOf(t, lines), "female"), 1);
});

test.serial("a grid frees x by column and y by row", async (t) => {
  const rows = [
    [0, 0, 0, 0],
    [0, 1, 100, 10],
    [1, 0, 4, 200],
    [1, 1, 300, 600],
    [1, 1, 200, 400],
  ];
  const source = "inline(!!rows, { r: integer(), c: integer(), x: integer(), y: integer() })";
  const svg = await svgOf(
    t,
    `${source}, arrange(x), ggplot({ x, y }), geomPoint(), facetGrid(r, c, { $scales: "free" })`,
    {
      params: { rows: rows.map(([r, c, x, y]) => ({ r, c, x, y })) },
      draw: { width: 220, height: 220 },
    },
  );
  t.deepEqual(
    panelsIn(svg).map(({ content }) => marksIn(content, "symbol").map((mark) => placeOf(mark).map(Math.round))),
    [
      [[5, 105]],
      [[5, 5]],
      [[105, 105]],
      [
        [55, 55],
        [105, 5],
      ],
    ],
  );
});

test.serial("null is a category of an axis, and the last", async (t) => {
  for (const [steps, domain, counts] of [
    ["x: sex }), geomBar()", ["female", "male", null], [165, 168, 11]],
    ["x: reorder(sex, -body_mass_g) }), geomBar()", ["male", "female", null], [168, 165, 11]],
    ['x: sex }), geomBar(), xlim("male", "female")', ["male", "female"], [168, 165]],
    ['x: sex }), geomBar(), xlim(null, "male")', [null, "male"], [11, 168]],
  ]) {
    for (const [engine, plot] of await drawAll(t, `penguins, ggplot({ ${steps}`)) {
      t.deepEqual(
        [channelOf(plot, "x").scale.domain, rowsOf(plot).map(({ count }) => count)],
        [domain, counts],
        engine,
      );
    }
  }
  t.is(marksIn(await svgOf(t, "penguins, ggplot({ y: sex }), geomBar()"), "rect").length, 3);
});

test.serial("reorder takes a function, orders panels, and orders each free panel by itself", async (t) => {
  for (const [by, domain] of Object.entries({
    "body_mass_g, sum": ["Chinstrap", "Adelie", "Gentoo"],
    "body_mass_g, min": ["Chinstrap", "Adelie", "Gentoo"],
    "-bill_length_mm, median": ["Chinstrap", "Gentoo", "Adelie"],
    "species, n": ["Chinstrap", "Gentoo", "Adelie"],
    "asDecimal(id, 1), (v) => max(v) - 250": ["Adelie", "Gentoo", "Chinstrap"],
  })) {
    for (const [engine, plot] of await drawAll(t, `penguins, ggplot({ x: reorder(species, ${by}) }), geomBar()`)) {
      t.deepEqual(channelOf(plot, "x").scale.domain, domain, `${engine}: ${by}`);
    }
  }
  const steps =
    'penguins, ggplot({ x: reorder(asText(year), id, n) }), geomBar(), facetWrap(reorder(island, id, n), { $scales: "free_x" })';
  for (const [engine, plot] of await drawAll(t, steps)) {
    const texts = panelsIn(await plot.toSvg()).map(({ content }) =>
      textsIn(content).filter((text) => /^(200\d|[A-Z].*)$/.test(text)),
    );
    t.deepEqual(
      texts,
      [
        ["2008", "2009", "2007", "Torgersen"],
        ["2008", "2009", "2007", "Dream"],
        ["2007", "2009", "2008", "Biscoe"],
      ],
      engine,
    );
  }
});

test.serial("expandLimits widens a scale, and never narrows it", async (t) => {
  const plot = await drawOne(
    t,
    'orders, ggplot({ x: day, y: id, color: x, shape: count }), geomPoint(), expandLimits({ x: "2023-12-25", y: [!!low, 2], color: 100, shape: "none" })',
    { params: { low: -5 } },
  );
  t.deepEqual(
    ["x", "y", "color", "shape"].map((channel) => channelOf(plot, channel).scale.domain),
    [["2023-12-25", "2024-01-04"].map(Date.parse), [-5, 4], [1, 100], ["even", "none", "odd"]],
  );
  t.is(marksIn(await plot.toSvg(), "symbol").length, 4);
});

test.serial("geomAbline crosses the panel that the other layers make", async (t) => {
  const ends = (plot) =>
    rowsOf(plot, 1).map(({ x, y, xend, yend }) => [x, y, xend, yend].map((each) => +each.toFixed(3)));
  const points = "orders, ggplot({ x: id * 10, y: id * 10 }), geomPoint()";
  for (const [line, expected] of [
    ["geomAbline()", [[8.5, 8.5, 41.5, 41.5]]],
    [
      "geomAbline({ $slope: [0, 2, 1], $intercept: [20, !!-10, 99] })",
      [
        [8.5, 20, 41.5, 20],
        [9.25, 8.5, 25.75, 41.5],
      ],
    ],
    ["geomAbline({ slope: -1, intercept: max(id) * 12.5 })", [[8.5, 41.5, 41.5, 8.5]]],
  ]) {
    for (const [engine, plot] of await drawAll(t, `${points}, ${line}`)) {
      t.deepEqual([ends(plot), channelOf(plot, "y").scale.domain], [expected, [10, 40]], engine);
    }
  }
  const logged = await drawOne(t, `${points}, geomAbline({ $slope: 0, $intercept: 1.5 }), scaleYLog10()`);
  t.is(ends(logged)[0][1], 31.623);
  t.is(marksIn(await svgOf(t, "orders, ggplot(), geomAbline()"), "rule").length, 1);
});

test.serial("a label's box holds its text, and $checkOverlap keeps the first of those that collide", async (t) => {
  const svg = await svgOf(t, 'orders, head(1), ggplot({ x: count, y: id, label: "lll" }), geomLabel({ $size: 10 })');
  const [[left, , width], [middle]] = [
    marksIn(svg, "rect")[0]
      .d.match(/[\d.]+/g)
      .map(Number),
    placeOf(marksIn(svg, "text")[0]),
  ];
  // A rounded box starts after its corner, and its first line ends before the next.
  t.is(Math.round((left + width) / 2), Math.round(middle));
  t.is(Math.round(width - left + 6), Math.round(28.45 * (3 * 0.22 + 0.7)));
  const labels = (settings) =>
    `orders, arrange(desc(id)), ggplot({ x: id > 1 ? id : 100, y: 1, label: "label " + asText(id) }), geomText({ $checkOverlap: true, ${settings} })`;
  const shown = async (settings) => textsIn(await svgOf(t, labels(settings))).filter((text) => /^label \d/.test(text));
  t.deepEqual(await shown(""), ["label 4", "label 1"]);
  t.deepEqual(await shown("$angle: 90, $size: 2"), ["label 4", "label 2", "label 1"]);
});

test.serial("Brewer palettes and viridis have ggplot2's colours", async (t) => {
  for (const [name, lists] of Object.entries(readFixture("brewer.json"))) {
    const palette = brewerPalette(name);
    t.deepEqual(
      [palette[1], palette[6], palette.at(-1)].map((colors) => colors.join(" ")),
      lists,
      name,
    );
  }
  const fills = async (scale) =>
    marksIn(await svgOf(t, `penguins, ggplot({ x: species, fill: species }), geomBar(), ${scale}`), "rect").map(
      ({ fill }) => fill,
    );
  t.deepEqual(await fills('scaleFillBrewer({ $palette: "Set1" })'), ["#e41a1c", "#377eb8", "#4daf4a"]);
  t.deepEqual(await fills("scaleFillBrewer({ $direction: -1 })"), ["#3182bd", "#9ecae1", "#deebf7"]);
  t.deepEqual(await fills('scaleFillBrewer({ $type: "qual", $palette: 2 })'), ["#1b9e77", "#d95f02", "#7570b3"]);
  t.deepEqual(await fills("scaleFillViridis()"), ["rgb(68, 1, 84)", "rgb(33, 145, 141)", "rgb(253, 231, 37)"]);
  const many = await drawOne(
    t,
    'mtcars, ggplot({ x: wt, y: mpg, color: model }), geomPoint(), scaleColorBrewer({ $palette: "Set1" })',
  );
  t.regex(many.warnings[0], /9 colours for 32 levels/);
});

test.serial("$labels names the levels, and stays text", async (t) => {
  const bars = "penguins, ggplot({ x: sex, fill: island }), geomBar()";
  const svg = await svgOf(
    t,
    `${bars}, scaleXDiscrete({ $labels: { male: "M", null: "?" } }), scaleFillDiscrete({ $labels: !!names })`,
    { params: { names: ["B", "D", "T"] } },
  );
  t.deepEqual(
    textsIn(svg).filter((text) => !/^\d+$/.test(text)),
    ["female", "M", "?", "sex", "count", "B", "D", "T", "island"],
  );
  await t.throwsAsync(drawOne(t, `${bars}, scaleFillDiscrete({ $labels: ["B"] })`), {
    message: /has 1 value, and the rows have 3 levels/,
  });
  for (const name of HOSTILE) {
    const quoted = JSON.stringify(name);
    const steps = `hostile, ggplot({ x: col(${quoted}) }), geomBar(), xlab(null), scaleXDiscrete({ $labels: { [${quoted}]: "first", plain: ${quoted} } }), facetWrap(n > 0, { $scales: "free" })`;
    const own = await svgOf(t, steps);
    t.deepEqual([countOf(own, "first"), countOf(own, name), marksIn(own, "rect").length], [1, 1, 2], name);
  }
});

test.serial("$range gives the sizes at a scale's ends", async (t) => {
  const rangeOf = async (layer, channel, scale) =>
    channelOf(await drawOne(t, `orders, ggplot({ x, y: id }), ${layer}, ${scale}`), channel).scale.range;
  t.deepEqual(await rangeOf("geomPoint({ size: id })", "size", "scaleSize({ $range: [0, !!10] })"), [1, 867.46]);
  t.deepEqual(
    await rangeOf("geomPoint({ size: count })", "size", "scaleSizeDiscrete({ $range: [0, 10] })"),
    [1, 867.46],
  );
  t.deepEqual(
    await rangeOf("geomText({ size: id, label: id })", "size", "scaleSizeLog10({ $range: [2, 10] })"),
    [5.69, 28.45],
  );
  t.deepEqual(await rangeOf("geomPoint({ alpha: id })", "opacity", "scaleAlpha({ $range: [0.5, 1] })"), [0.5, 1]);
});
