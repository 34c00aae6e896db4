// Plots are checked in the build like any other step.
import test from "ava";
import { compile, readableSql } from "../../../dist/cjs/macro/compile.js";
import { createApp } from "../../support/app.js";
import { schemaSource } from "../../support/fixtures.js";
import { TABLES } from "./tables.js";

const app = createApp();
app.write("schema.ts", schemaSource(TABLES));

function compiled(steps) {
  const source = `import { chain, define } from "tidychain/macro";
    import { penguins, orders } from "./schema.js";
    const figure = chain(penguins, ggplot({ x: year }), geomBar());
    export default (value: any) => chain(${steps});`;
  const { diagnostics, chains } = compile(app.path("app.ts"), source);
  const errors = diagnostics.map(({ span, message, hint = "" }) => [
    source.slice(span.start, span.end),
    `${message} ${hint}`,
  ]);
  return { errors, report: chains[1], source };
}

const XY = "penguins, ggplot({ x: year, y: id }), ";

for (const [steps, place, message] of [
  ["penguins, ggplot({ x: yeer }), geomBar(), geomBar()", "yeer", /no column `yeer`.*Did you mean `year`/],
  ["penguins, ggplot({ x: value }), geomBar()", "value", /!!value/],
  ["penguins, ggplot({ x: year }), geomPoint()", "geomPoint()", /needs the aesthetic `y`/],
  [`${XY} geomPoint({ $inherit: false })`, "geomPoint({ $inherit: false })", /needs the aesthetics `x` and `y`/],
  [`${XY} geomText()`, "geomText()", /needs the aesthetic `label`/],
  [`${XY} geomRibbon({ ymin: id })`, "geomRibbon({ ymin: id })", /needs the aesthetic `ymax`/],
  [`${XY} geomSegment()`, "geomSegment()", /`xend` and `yend`/],
  [`${XY} geomHline()`, "geomHline()", /\$yintercept/],
  [`${XY} geomBar()`, "geomBar()", /computes its own `y`.*geomCol/],
  [`${XY} geomPoint({ $data: orders })`, "year", /no column `year`/],
  [`${XY} geomPath()`, "geomPath()", /depends on the order.*arrange/],
  [`${XY} geomPoynt()`, "geomPoynt", /Did you mean `geomPoint`/],
  [`${XY} geom_point()`, "geom_point", /Did you mean `geomPoint`/],
  [`${XY} geomPoint`, "geomPoint", /must be called/],
  [`${XY} geomPoint(year)`, "year", /takes an object/],
  [`${XY} geomPoint({ colr: species })`, "colr", /no aesthetic `colr`.*Did you mean `color`/],
  [`${XY} geomPoint({ $alpah: 1 })`, "$alpah", /Did you mean `\$alpha`/],
  [`${XY} geomPoint({ $alpha: 2 })`, "2", /from 0 to 1/],
  [`${XY} geomPoint({ $alpha: value })`, "value", /write `!!value`/],
  [`${XY} geomPoint({ $color: species })`, "species", /leave out the \$: `color: species`/],
  [`${XY} geomPoint({ shape: year })`, "year", /`shape` needs categories/],
  [`${XY} geomSmooth({ method: "lm" })`, "method", /Write `\$method`/],
  [`${XY} geomSmooth({ $method: "gam" })`, '"gam"', /"lm", "loess"/],
  [`${XY} geomTile({ $position: positionDodge() })`, "positionDodge()", /cannot take this position/],
  [`${XY} geomPoint(), geomPoint({ x: species })`, "species", /One x scale cannot show both/],
  [`${XY} geomPoint(), facetWrap(iland)`, "iland", /Did you mean `island`/],
  [`${XY} geomPoint(), facetWrap("island")`, '"island"', /bare name/],
  [`${XY} geomPoint(), lims({ x: [1] })`, "[1]", /its two ends/],
  [`${XY} geomPoint(), xlim("a", 2)`, '"a"', /scale is integer/],
  [`${XY} geomPoint(), scaleXLog10(), xlim(0, 10)`, "0", /logarithmic scale has no place for 0/],
  [`${XY} geomPoint({ color: id }), scaleColorManual(["red"])`, 'scaleColorManual(["red"])', /needs categories/],
  [`${XY} geomPoint(), filter(year > 1)`, "filter(year > 1)", /cannot follow a plot/],
  [`${XY} ggplot()`, "ggplot()", /only one/],
  [`${XY} when(!!value, themeBw())`, "themeBw()", /only a layer/],
  [`${XY} geomPoint({ $data: orders, x, y: x }), facetWrap(island)`, "island", /No layer's data has/],
  [`${XY} geomPoint({ x: species }), geomAbline()`, "geomAbline()", /numbers or dates on both axes/],
  [`${XY} geomAbline({ slope: species })`, "species", /number/],
  [
    `${XY} geomAbline({ $slope: [1, 2], $intercept: [1, 2, 3] })`,
    "geomAbline({ $slope: [1, 2], $intercept: [1, 2, 3] })",
    /same length/,
  ],
  [`${XY} geomBin2d({ y: species })`, "species", /numbers or dates/],
  [`${XY} geomBin2d({ $bins: [1, 2, 3] })`, "[1, 2, 3]", /list of two numbers/],
  [`${XY} geomPoint(), expandLimits({ y: "a" })`, '"a"', /scale is integer/],
  [`${XY} geomPoint({ color: sex }), scaleColorBrewer({ $palette: "Set9" })`, '"Set9"', /cannot be "Set9"/],
  [`${XY} geomPoint({ size: id }), scaleSize({ $range: [-1, 2] })`, "-1", /0 or more/],
  [`${XY} geomPoint({ y: reorder(species, id, abs) })`, "abs", /one value of many rows/],
  ["penguins, geomPoint()", "geomPoint()", /no plot has begun/],
  ["penguins, semiJoin(figure, id)", "figure", /ends in a plot/],
  ["penguins, ggplot({ x: species }), geomHistogram()", "species", /numbers or dates.*geomBar/],
  [
    "penguins, ggplot({ x: species }), geomBar(), scaleXLog10()",
    "scaleXLog10()",
    /needs numbers, but `species` is text/,
  ],
  ["penguins, ggplot({ x: id, y: afterStat(dens) }), geomHistogram()", "dens", /count, density/],
  ["penguins, ggplot({ x: id }), geomHistogram({ $bins: 0 })", "0", /whole number from 1/],
  ["orders, ggplot({ x: extra }), geomBar()", "extra", /which is json/],
  [
    'orders, ggplot({ x: day }), geomBar(), geomVline({ $xintercept: "2024-02-30" })',
    '"2024-02-30"',
    /not a date that exists/,
  ],
  ['orders, ggplot({ x: size }), geomBar(), xlim("smal", "large")', '"smal"', /Did you mean `"small"`/],
]) {
  test(steps, (t) => {
    const { errors } = compiled(steps);
    t.deepEqual(
      errors.map(([text]) => text),
      [place],
      JSON.stringify(errors),
    );
    t.regex(errors[0][1], message);
  });
}

test("the errors of all parts are reported together", (t) => {
  const { errors } = compiled(
    "penguins, ggplot({ x: yeer }) + geomPoint({ y: idd }) + geomBar({ $width: -1 }) + labs({ $titel: 1 }) + geomLine()",
  );
  t.deepEqual(
    errors.map(([text]) => text),
    ["yeer", "idd", "-1", "$titel", "geomLine()"],
  );
});

test("a figure's report has its layers' SQL, and each mention of a column once", (t) => {
  const { report, source } = compiled(`${XY} geomPoint(), geomSmooth({ $method: "lm", color: species })`);
  const sqlite = readableSql(report).filter(({ dialect }) => dialect === "sqlite");
  t.deepEqual(
    sqlite.map(({ sql }) => sql.includes("GROUP BY")),
    [false, true],
  );
  t.deepEqual(
    report.analysis.references.map(({ span }) => source.slice(span.start, span.end)),
    ["year", "id", "species"],
  );
});
