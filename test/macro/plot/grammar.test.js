// Composition, values from JavaScript, scales and missing rows.
import test from "ava";
import { draw } from "tidychain/plot";
import { channelOf, createStudio, layersOf, marksIn, rowsOf, textsIn } from "./studio.js";
import { TABLES } from "./tables.js";

const { db, databases, drawAll, drawOne, figureOf, query } = await createStudio(test, TABLES);

const BILLS = "penguins, ggplot({ x: bill_length_mm, y: bill_depth_mm, color: species })";
const pluck = (plot, field, index) => rowsOf(plot, index).map((row) => row[field]);
const withoutPlaces = ({ warnings }) => warnings.map((warning) => warning.replace(/ at \S+/, ""));

async function expectOnAll(t, steps, read, expected, options) {
  for (const [engine, plot] of await drawAll(t, steps, options)) t.deepEqual(read(plot), expected, engine);
}

test.serial("commas, plus signs and definitions give one spec", async (t) => {
  const expected = await drawOne(t, `${BILLS}, geomPoint({ $alpha: 0.5 }), facetWrap(island), themeBw()`);
  const setup = `
    const alpha = 0.5;
    const bills = define(aes({ x: bill_length_mm, y: bill_depth_mm }));
    const by = define((key) => aes({ color: key }));
    const dots = define(geomPoint({ $alpha: !!alpha }));
    const house = define(() => facetWrap(island) + themeBw());
    const scatter = define((a, b) => [ggplot({ x: a, y: b, colour: species }), dots]);
    const base = chain(${BILLS}, dots);`;
  for (const steps of [
    `${BILLS} + geomPoint({ $alpha: 0.5 }) + facetWrap(island) + themeBw()`,
    "penguins, ggplot(bills, by(species)) + dots, house()",
    "penguins, ggplot({ ...bills }), dots, by(species), house()",
    "penguins, scatter(bill_length_mm, bill_depth_mm) + house()",
    "base, house()",
  ]) {
    t.deepEqual((await drawOne(t, steps, { setup })).spec, expected.spec, steps);
  }
});

test.serial("a chain that adds to a plot keeps the values of both", async (t) => {
  const setup = `
    const inYear = (wanted: number) => chain(penguins, filter(year == !!wanted));
    const base = (width: number) => chain(inYear(2007), ggplot({ x: body_mass_g }), xlim(!!0, null),
      geomHistogram({ $binWidth: !!width, $boundary: 0 }), geomBar({ $data: inYear(2009), x: year }));`;
  const masses = TABLES.penguins.rows.flatMap((row) => (row.year === 2007 ? (row.body_mass_g ?? []) : []));
  const light = masses.filter((mass) => mass <= 4000).length;
  const read = (plot) => [pluck(plot, "count"), pluck(plot, "count", 1), plot.spec.title.text];
  await expectOnAll(
    t,
    'base(4000), labs({ $title: !!"Mass" })',
    read,
    [[light, masses.length - light], [120], "Mass"],
    { setup },
  );
});

test.serial("a layer inherits, overrides, drops or sets an aesthetic", async (t) => {
  const plot = await drawOne(
    t,
    `${BILLS}, geomPoint(), geomPoint({ color: island, y: body_mass_g }), geomPoint({ color: null }),
    geomSmooth({ $method: "lm", $color: "grey20", $se: false }), geomPoint({ $inherit: false, x: 40, y: 15 })`,
  );
  const fields = (i) => ["y", "color"].map((channel) => channelOf(plot, channel, i)?.field);
  t.deepEqual([0, 1, 2, 4].map(fields), [
    ["bill_depth_mm", "species"],
    ["body_mass_g", "island"],
    ["bill_depth_mm", undefined],
    ["y", undefined],
  ]);
  t.is(layersOf(plot)[3].mark.color, "#333333");
  t.is(rowsOf(plot, 3).length, 81);
});

test.serial("a layer's own data is split by the facets that it has, and repeated along the others", async (t) => {
  const setup =
    "const means = chain(penguins, filter(year == !!2007), groupBy(species), summarize({ bill_depth_mm: max(bill_depth_mm) }));";
  const plot = await drawOne(
    t,
    `${BILLS}, geomPoint(), geomHline({ $data: means, yintercept: bill_depth_mm }), facetGrid(species, year)`,
    { setup },
  );
  t.deepEqual(
    rowsOf(plot, 1)
      .map((row) => [row.species, row.bill_depth_mm, row._row_rank, row._column_rank])
      .sort(),
    [
      ["Adelie", 21.5, 0],
      ["Chinstrap", 20.3, 1],
      ["Gentoo", 17, 2],
    ].flatMap((row) => [0, 1, 2].map((column) => [...row, column])),
  );
  const svg = await plot.toSvg();
  t.is(marksIn(svg, "rule").length, 9);
  t.is(marksIn(svg, "symbol").length, 342);
});

test.serial("oneOf chooses the column and its title at run time", async (t) => {
  const steps =
    "mtcars, arrange(model), head(2), ggplot({ x: oneOf(!!key, { wt, heavy: wt * !!factor }), y: mpg }), geomPoint()";
  const read = (plot) => [pluck(plot, "x"), channelOf(plot, "x").axis.title];
  await expectOnAll(t, steps, read, [[3.435, 5.25], "wt"], { params: { key: "wt", factor: 2 } });
  await expectOnAll(t, steps, read, [[6.87, 10.5], "heavy"], { params: { key: "heavy", factor: 2 } });
});

test.serial("settings take values from JavaScript, as they do constants", async (t) => {
  const params = {
    bins: 7,
    color: "grey50",
    title: "A\nB",
    low: 3000,
    palette: ["red", "blue", "green"],
    size: 15,
    kinds: ["Gentoo", "Adelie"],
  };
  const steps = (spell) => `penguins, ggplot({ x: body_mass_g, fill: species }),
    geomHistogram({ $bins: ${spell("bins")}, $color: ${spell("color")} }), labs({ $title: ${spell("title")} }),
    lims({ x: [${spell("low")}, 6000], fill: ${spell("kinds")} }), scaleFillManual({ $values: ${spell("palette")} }),
    themeBw({ $baseSize: ${spell("size")} })`;
  const constant = await drawOne(
    t,
    steps((name) => JSON.stringify(params[name])),
  );
  await expectOnAll(
    t,
    steps((name) => `!!${name}`),
    ({ spec }) => spec,
    constant.spec,
    { params },
  );
  t.like(channelOf(constant, "fill").scale, {
    domain: ["Gentoo", "Adelie", "Chinstrap"],
    range: ["red", "blue", "#7f7f7f"],
  });
  const figure = await figureOf(
    steps((name) => `!!${name}`),
    { params: { ...params, bins: 2.5 } },
  );
  await t.throwsAsync(draw(db, figure), { code: "BAD_VALUE", message: /`!!bins` at .* must be a whole number from 1/ });
});

test.serial("a layer in a `when` is drawn only if that holds", async (t) => {
  const steps = `${BILLS}, geomPoint(), when(!!trend, geomSmooth({ $method: "lm", $level: !!trend.level, $linewidth: !!trend.width }))`;
  await expectOnAll(t, steps, (plot) => layersOf(plot).length, 1, { params: { trend: undefined } });
  await expectOnAll(t, steps, (plot) => layersOf(plot).length, 2, { params: { trend: { level: 0.9, width: 2 } } });
});

test.serial("scales follow the column types, and enums keep their order", async (t) => {
  for (const [column, type, values, domain] of [
    ["size", "ordinal", ["large", "small", "medium", "small"], ["small", "medium", "large"]],
    ["count", "nominal", ["odd", "even", "odd", "even"], ["even", "odd"]],
    ["price", "quantitative", [0.1, 0.2, 16777217.01, 0.1]],
    ["views", "quantitative", [1, 2, 3, 4].map((id) => 2 ** 40 + id)],
    ["day", "temporal", ["2024-01-01", "2024-01-01", "2024-01-02", "2024-01-04"]],
    ["at", "temporal", TABLES.orders.rows.map(({ at }) => at.toISOString())],
  ]) {
    const read = (plot) => [
      pluck(plot, column),
      ...["x", "color"].map((name) => [channelOf(plot, name).type, channelOf(plot, name).scale.domain]),
    ];
    await expectOnAll(t, `orders, arrange(id), ggplot({ x: ${column}, y: id, color: ${column} }), geomPoint()`, read, [
      values,
      [type, domain],
      [type, domain],
    ]);
  }
  const plot = await drawOne(t, "orders, ggplot({ x: asText(id * 5) }), geomBar(), facetWrap(size)");
  t.deepEqual(channelOf(plot, "x").scale.domain, ["5", "10", "15", "20"]);
  t.deepEqual(
    textsIn(await plot.toSvg()).filter((text) => /^(small|medium|large)$/.test(text)),
    ["small", "medium", "large"],
  );
});

test.serial("categories can be chosen, or ordered by a number", async (t) => {
  const read = (plot) => [channelOf(plot, "x").scale.domain, pluck(plot, "count")];
  await expectOnAll(t, "penguins, ggplot({ x: reorder(species, -body_mass_g) }), geomBar()", read, [
    ["Gentoo", "Chinstrap", "Adelie"],
    [124, 68, 152],
  ]);
  await expectOnAll(t, 'orders, ggplot({ x: size }), geomBar(), xlim("huge", "small")', read, [["huge", "small"], [2]]);
  await expectOnAll(
    t,
    "orders, ggplot({ x: size }), geomBar(), lims({ x: !!sizes })",
    read,
    [
      ["large", "small"],
      [1, 2],
    ],
    { params: { sizes: ["large", "small"] } },
  );
});

test.serial("weights are summed exactly, and times are binned to the millisecond", async (t) => {
  await expectOnAll(
    t,
    "orders, ggplot({ x: count, weight: price }), geomBar()",
    (plot) => pluck(plot, "count"),
    [0.3, 16777217.11],
  );
  const bins = (plot) => rowsOf(plot).map(({ xmin, count }) => [xmin, count]);
  const days = [2, 1, 0, 1].map((count, i) => [`2024-01-0${i + 1}T00:00:00.000Z`, count]);
  await expectOnAll(
    t,
    'orders, ggplot({ x: at }), geomHistogram({ $binWidth: 86400, $boundary: "2024-01-01T00:00:00Z" })',
    bins,
    days,
  );
});

test.serial("a column that is named like a statistic does not overwrite it", async (t) => {
  const plot = await drawOne(t, "orders, ggplot({ x: count }), geomBar(), facetWrap(count)");
  t.like(rowsOf(plot)[0], { count: 2, count_: "even" });
  const swapped = await drawOne(t, "orders, arrange(id), ggplot({ x: id * 10, y: x }), geomPoint()");
  t.deepEqual(
    ["x", "y"].map((axis) => pluck(swapped, channelOf(swapped, axis).field)),
    [
      [10, 20, 30, 40],
      [1, 2, 4, 8],
    ],
  );
});

test.serial("rows that cannot be placed are left out and counted, and a null colour is grey", async (t) => {
  const read = (plot) => [pluck(plot, "id"), withoutPlaces(plot)];
  const points = "orders, arrange(id), ggplot({ x: id, y: weight }), geomPoint()";
  await expectOnAll(t, points, read, [[1, 4], ["geomPoint left out 2 rows whose `weight` is null or not finite."]]);
  await expectOnAll(t, `${points}, scaleYLog10()`, read, [
    [1],
    ["geomPoint left out 3 rows whose `weight` is null or outside its scale."],
  ]);
  await expectOnAll(t, `${points}, xlim(9, 2)`, read, [
    [4],
    ["geomPoint left out 3 rows whose `id` or `weight` is null or outside its scale."],
  ]);
  await expectOnAll(
    t,
    "orders, arrange(id), ggplot({ x: id, y: x }), geomPoint(), coordCartesian({ $xlim: [1, 2] })",
    read,
    [[1, 2, 3, 4], []],
  );
  for (const color of ["paid", "weight"]) {
    const plot = await drawOne(t, `orders, arrange(id), ggplot({ x: id, y: x, color: ${color} }), geomPoint()`);
    t.deepEqual([plot.warnings, marksIn(await plot.toSvg(), "symbol")[2].fill], [[], "#7f7f7f"]);
  }
});

test.serial("a statistic says which groups and looks it cannot show", async (t) => {
  const one = "orders, ggplot({ x, y: id, color: size }), ";
  await expectOnAll(t, `${one} geomSmooth({ $method: "lm" })`, withoutPlaces, [
    "geomSmooth left out 2 groups with only one value of x.",
  ]);
  await expectOnAll(t, `${one} geomDensity({ y: null })`, withoutPlaces, [
    "geomDensity left out 2 groups with only one row.",
  ]);
  const read = (plot) => [withoutPlaces(plot).length, rowsOf(plot).length, channelOf(plot, "color")?.field];
  await expectOnAll(t, `${one} geomSmooth({ $method: "lm", group: 1, $se: false })`, read, [1, 81, undefined]);
  await expectOnAll(t, "mtcars, ggplot({ x: cyl, y: mpg }), geomBoxplot()", read, [1, 1, undefined]);
  await expectOnAll(t, "mtcars, ggplot({ x: cyl, color: cyl }), geomBar()", read, [0, 3, "cyl"]);
});

test.serial("a line goes by x, and a path by the rows", async (t) => {
  const steps = "orders, arrange(desc(price), id), ggplot({ x: id, y: x }), geomLine(), geomPath()";
  await expectOnAll(t, steps, (plot) => [pluck(plot, "id"), pluck(plot, "id", 1)], [
    [1, 2, 3, 4],
    [3, 2, 1, 4],
  ]);
  const [, path] = marksIn(await (await drawOne(t, steps)).toSvg(), "line");
  const xs = [...path.d.matchAll(/[ML]([\d.]+)/g)].map(([, x]) => Number(x));
  t.deepEqual(
    xs.map((x) => xs.filter((other) => other <= x).length),
    [3, 2, 1, 4],
  );
});

test.serial("stacked areas are aligned where a group has no row", async (t) => {
  const read = (plot) => rowsOf(plot).map(({ id, ymin, ymax }) => [id, ymin, ymax]);
  const even = [
    [1, 1, 1],
    [2, 2.5, 4.5],
    [3, 4, 9],
    [4, 0, 8],
  ];
  const odd = [
    [1, 0, 1],
    [2, 0, 2.5],
    [3, 0, 4],
    [4, 0, 0],
  ];
  await expectOnAll(t, "orders, ggplot({ x: id, y: x, fill: count }), geomArea()", read, [...even, ...odd]);
});

test.serial("jitter stays within its width, and is the same each time", async (t) => {
  const steps = "penguins, arrange(id), ggplot({ x: species, y: year }), geomJitter({ $width: 0.2, $height: 0 })";
  const plot = await drawOne(t, steps);
  await expectOnAll(t, steps, rowsOf, rowsOf(plot));
  const offsets = pluck(plot, "xOffset");
  t.true(
    Math.min(...offsets) < -0.18 && Math.max(...offsets) > 0.18 && offsets.every((offset) => Math.abs(offset) <= 0.2),
  );
  t.deepEqual(pluck(plot, "y"), pluck(plot, "year"));
});

test.serial("a statistic fetches only its results, and raw rows have a limit", async (t) => {
  const pairs = "penguins, crossJoin(penguins), ggplot({ x: id_x, y: id_y })";
  for (const [engine, each] of Object.entries(databases)) {
    const sizes = [];
    const spy = { collect: (...args) => each.collect(...args).then((rows) => (sizes.push(rows.length), rows)) };
    const plot = await draw(spy, await figureOf(`${pairs}, geomHistogram({ y: null, $bins: 10 })`));
    t.deepEqual([sizes, pluck(plot, "count").reduce((a, b) => a + b)], [[1, 10], 344 * 344], engine);
    const message = /^geomPoint at .* more than 100,000 rows\..*\{ maxRows: Infinity \}/;
    await t.throwsAsync(draw(spy, await figureOf(`${pairs}, geomPoint()`)), { code: "TOO_MANY_ROWS", message });
    t.is(sizes.at(-1), 100_001);
    const cars = await figureOf("mtcars, ggplot({ x: wt, y: mpg }), geomPoint()");
    await t.throwsAsync(draw(each, cars, { maxRows: 31 }), { code: "TOO_MANY_ROWS" });
    for (const maxRows of [32, Infinity]) t.is(rowsOf(await draw(each, cars, { maxRows })).length, 32);
  }
  const sizes = [];
  const spy = { collect: (...args) => db.collect(...args).then((rows) => (sizes.push(rows.length), rows)) };
  const curve = await draw(spy, await figureOf(`${pairs}, geomSmooth({ x: id_x * 344 + id_y, y: 7 })`));
  t.true(sizes.at(-1) <= 2000);
  t.true(pluck(curve, "y").every((y) => Math.abs(y - 7) < 1e-9));
  await t.throwsAsync(draw(db, await figureOf("mtcars, ggplot({ x: wt }), geomHistogram({ $binWidth: 1e-12 })")), {
    message: /fewer or wider bins/,
  });
});

test.serial("draw and collect each refuse what is the other's", async (t) => {
  const figure = await figureOf(`${BILLS}, geomPoint()`);
  await t.throwsAsync(db.collect(figure), { code: "BAD_VALUE", message: /ends in a plot.*draw\(db, figure\)/ });
  await t.throwsAsync(draw(db, await query("chain(penguins)")), {
    code: "BAD_VALUE",
    message: /has no plot to draw.*db\.collect/,
  });
  await t.throwsAsync(draw(figure), { message: /takes a database, and then a chain/ });
  await t.throwsAsync(draw(db, figure, { maxRows: -1 }), { code: "BAD_OPTION" });
  await t.throwsAsync(draw(db, figure, { signal: AbortSignal.abort() }), { code: "ABORTED" });
  await t.throwsAsync(draw(db, await figureOf(`${BILLS}, geomPoint(), scaleXLog10(), xlim(!!0, 9)`)), {
    message: /domain of log10/,
  });
  const short = await figureOf(`${BILLS}, geomPoint(), scaleColorManual(["red"])`);
  await t.throwsAsync(draw(db, short), { message: /has 1 value, and the rows have 3 levels/ });
});
