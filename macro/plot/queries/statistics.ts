// The part of each statistic that needs the rows. What is left for `draw` takes only these few results.
import { DEFAULT_BINS, type StatName } from "../../../runtime/contract/figure.js";
import { apply, call, cases, coalesce, integer, onlyIf, or, real, test } from "../../plan/build.js";
import type { Expr, ScalarName } from "../../plan/expr.js";
import { isTemporal, REAL } from "../../plan/types.js";
import { widen } from "../../resolve/term.js";
import { isFacet } from "../aesthetics.js";
import { realOf } from "../layer-settings.js";
import type { Layer } from "../model.js";
import { onScale } from "./scale-space.js";
import type { Entries, Table } from "./table.js";

export interface StatInput {
  readonly layer: Layer;
  readonly rows: Table;
  /** The columns that tell the groups and the panels apart. */
  readonly keys: readonly string[];
  readonly carried: readonly string[];
  /** What `draw` works out from the ends of the x scale, over all layers. */
  readonly bins: { readonly origin: Expr; readonly width: Expr };
}

const operator =
  (fn: ScalarName) =>
  (a: Expr, b: Expr | number): Expr =>
    apply(fn, a, typeof b === "number" ? real(b) : b);
const [plus, minus, times] = [operator("add"), operator("subtract"), operator("multiply")];
const over = (a: Expr, b: Expr | number): Expr => call("divide", [a, typeof b === "number" ? real(b) : b], REAL, true);
const ifPositive = (x: Expr): Expr => onlyIf(test("greater", x, real(0)), x);

/** The rows, with these aesthetics as their scales have them. */
const scaled = ({ rows, layer }: StatInput, ...names: string[]): Table =>
  rows.mutate(Object.fromEntries(names.map((name) => [name, onScale(rows.get(name), layer.mapped.get(name)!.scale!)])));

const ends = (rows: Table, name: string, prefix = ""): Entries => ({
  [`${prefix}low`]: rows.reduce("min", [rows.get(name)]),
  [`${prefix}high`]: rows.reduce("max", [rows.get(name)]),
});

/** A value of each carried column, and how many it has. */
const carry = (rows: Table, carried: readonly string[]): Entries =>
  Object.fromEntries(
    carried.flatMap((name) => [
      [name, rows.reduce("anyValue", [rows.get(name)], rows.get(name).type)],
      [`${name}_values`, rows.reduce("countDistinct", [rows.get(name)])],
    ]),
  );

/** Weights are summed in their own type, which is exact. */
function count(rows: Table): Expr {
  if (!rows.has("weight")) return rows.reduce("countRows");
  const { type } = rows.get("weight");
  return rows.reduce("sum", [rows.get("weight")], type.kind === "decimal" ? { ...type, precision: undefined } : type);
}

const counted = ({ rows, keys, carried }: StatInput): Table =>
  rows.summarize([...new Set([...keys, "x"])], { count: count(rows), ...carry(rows, carried) });

/** The runtime's `binsOver`, for a free scale, where each panel has its own ends. */
function binsOver({ settings, boundary, mapped }: Layer, low: Expr, high: Expr): { origin: Expr; width: Expr } {
  const { bins = DEFAULT_BINS, binWidth, centers } = settings;
  const gaps =
    typeof bins === "number" ? real(Math.max(bins - 1, 1)) : apply("greatest", minus(realOf(bins), 1), real(1));
  const width = binWidth ? realOf(binWidth) : coalesce(over(ifPositive(minus(high, low)), gaps), real(0.1));
  const half = times(width, 0.5);
  const given = boundary && (isTemporal(boundary.type) ? onScale(boundary, mapped.get("x")!.scale!) : boundary);
  const edge = given ? (centers ? minus(given, half) : given) : half;
  const origin = plus(edge, times(apply("floor", over(minus(low, edge), width)), width));
  if (binWidth || (typeof bins === "number" && bins > 1)) return { origin, width };
  return { origin: cases([[test("equal", realOf(bins), real(1)), low]], origin), width };
}

/** Counts by the number of the bin, from 0. A value within rounding of an edge counts as on it. */
function binned(input: StatInput): Table {
  const { layer, keys, carried } = input;
  const panels = keys.filter(isFacet);
  const isFree = layer.mapped.get("x")!.scale!.free;
  let rows = scaled(input, "x");
  if (isFree) {
    rows = rows.besideSummary(panels, (all) => {
      const spans = all.summarize(panels, ends(all, "x"));
      return spans.mutate(binsOver(layer, spans.get("low"), spans.get("high")));
    });
  }
  const { origin, width } = isFree ? { origin: rows.get("origin"), width: rows.get("width") } : input.bins;
  const place = over(minus(rows.get("x"), origin), width);
  const isLeft = layer.settings.closed === "left";
  rows = rows.mutate({ bin: isLeft ? apply("floor", plus(place, 1e-8)) : minus(apply("ceil", minus(place, 1e-8)), 1) });
  const own = { count: count(rows), ...carry(rows, carried) };
  return rows.summarize([...keys, "bin", ...(isFree ? ["low", "high"] : [])], own);
}

const quantile = (rows: Table, name: string, share: number): Expr =>
  rows.reduce("quantile", [rows.get(name), real(share)]);

/** The ends of a group along a continuous x, where a box or a violin stands in their middle. */
const across = (rows: Table, keys: readonly string[]): Entries =>
  rows.has("x") && !keys.includes("x") ? ends(rows, "x", "x_") : {};
const scaledAcross = (input: StatInput): Table =>
  scaled(input, "y", ...(input.rows.has("x") && !input.keys.includes("x") ? ["x"] : []));

/** Cells this many to a bandwidth change a density by about 1 part in 10,000. */
const CELLS_PER_BANDWIDTH = 16;
const MOST_CELLS = 8192;

/** R's `bw.nrd0`. */
function bandwidth(groups: Table, { settings: { bw, adjust } }: Layer): Expr {
  const [sd, spread] = [groups.get("sd"), over(minus(groups.get("upper"), groups.get("lower")), 1.34)];
  const isSpread = test("greater", groups.get("high"), groups.get("low"));
  const scale = coalesce(
    ifPositive(apply("least", sd, spread)),
    ifPositive(onlyIf(isSpread, sd)),
    ifPositive(apply("abs", groups.get("low"))),
    real(1),
  );
  const width = bw ? realOf(bw) : times(times(scale, 0.9), apply("power", widen(groups.get("n"), REAL), real(-0.2)));
  return adjust ? times(width, realOf(adjust)) : width;
}

/** The count and the mean of each narrow cell of `name`, for `draw` to put a kernel on. */
function cells({ layer, keys, carried }: StatInput, values: Table, name: string): Table {
  let rows = values.besideSummary(keys, (all) => {
    const spread = {
      sd: all.reduce("sd", [all.get(name)]),
      lower: quantile(all, name, 0.25),
      upper: quantile(all, name, 0.75),
    };
    const groups = all.summarize(keys, { n: all.reduce("countRows"), ...ends(all, name), ...spread });
    return groups.mutate({ bandwidth: bandwidth(groups, layer) }).select([...keys, "low", "high", "bandwidth"]);
  });
  const step = apply(
    "greatest",
    over(rows.get("bandwidth"), CELLS_PER_BANDWIDTH),
    over(minus(rows.get("high"), rows.get("low")), MOST_CELLS),
  );
  rows = rows.mutate({ cell: apply("floor", over(minus(rows.get(name), rows.get("low")), step)) });
  const own = { count: rows.reduce("countRows"), mean: rows.reduce("mean", [rows.get(name)]) };
  return rows.summarize([...keys, "low", "high", "bandwidth", "cell"], {
    ...own,
    ...(name === "y" ? across(rows, keys) : {}),
    ...carry(rows, carried),
  });
}

/** A row for each different outlier, and one for the values within the whiskers. */
function boxes(input: StatInput): Table {
  const { layer, keys, carried } = input;
  const { coef = 1.5, outliers } = layer.settings;
  let rows = scaledAcross(input).besideSummary(keys, (all) =>
    all.summarize(keys, {
      lower: quantile(all, "y", 0.25),
      middle: quantile(all, "y", 0.5),
      upper: quantile(all, "y", 0.75),
    }),
  );
  const [y, lower, upper] = [rows.get("y"), rows.get("lower"), rows.get("upper")];
  const reach = times(minus(upper, lower), realOf(coef));
  const isOutside = or([test("less", y, minus(lower, reach)), test("greater", y, plus(upper, reach))]);
  rows = rows.mutate({ outlier: onlyIf(isOutside, outliers === false ? integer(0) : y) });
  const own = { count: rows.reduce("countRows"), ...ends(rows, "y") };
  return rows.summarize([...keys, "lower", "middle", "upper", "outlier"], {
    ...own,
    ...across(rows, keys),
    ...carry(rows, carried),
  });
}

/** All that a least-squares line and its band depend on. */
function moments(input: StatInput): Table {
  const rows = scaled(input, "x", "y");
  const [x, y] = [rows.get("x"), rows.get("y")];
  return rows.summarize(input.keys, {
    count: rows.reduce("countRows"),
    ...ends(rows, "x"),
    mean_x: rows.reduce("mean", [x]),
    mean_y: rows.reduce("mean", [y]),
    sd_x: rows.reduce("sd", [x]),
    sd_y: rows.reduce("sd", [y]),
    cor: rows.reduce("cor", [x, y]),
    ...carry(rows, input.carried),
  });
}

/** Many rows give the same reference line, and it is drawn once. */
const asTheyAre = ({ rows, layer }: StatInput): Table =>
  layer.geom.drawing === "rule"
    ? rows.summarize(
        rows.frame.columns.map(({ name }) => name),
        {},
      )
    : rows;

export const STATISTICS: Readonly<Record<StatName, (input: StatInput) => Table>> = {
  identity: asTheyAre,
  loess: asTheyAre,
  count: counted,
  bin: binned,
  density: (input) => cells(input, scaled(input, "x"), "x"),
  violin: (input) => cells(input, scaledAcross(input), "y"),
  boxplot: boxes,
  lm: moments,
};
