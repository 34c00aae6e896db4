// The part of each statistic that needs the rows. What is left for `draw` takes only these few results.
import type { StatName } from "../../../runtime/contract/figure.js";
import { apply, coalesce, integer, onlyIf, or, real, test } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { REAL } from "../../plan/types.js";
import { widen } from "../../resolve/term.js";
import { realOf } from "../layer-settings.js";
import type { Layer } from "../model.js";
import { isReference } from "../part.js";
import { binned, binnedInBoth } from "./bins.js";
import { carry, count, ends, ifPositive, minus, over, plus, scaled, type StatInput, times } from "./pieces.js";
import type { Entries, Table } from "./table.js";
import { clusters, moments } from "./trends.js";

const counted = ({ rows, keys, carried }: StatInput): Table =>
  rows.summarize([...new Set([...keys, "x"])], { count: count(rows), ...carry(rows, carried) });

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

/** Many rows give the same reference line, and it is drawn once. */
const asTheyAre = ({ rows, layer }: StatInput): Table =>
  isReference(layer.geom)
    ? rows.summarize(
        rows.frame.columns.map(({ name }) => name),
        {},
      )
    : rows;

export const STATISTICS: Readonly<Record<StatName, (input: StatInput) => Table>> = {
  identity: asTheyAre,
  smooth: clusters,
  count: counted,
  bin: binned,
  bin2d: binnedInBoth,
  density: (input) => cells(input, scaled(input, "x"), "x"),
  violin: (input) => cells(input, scaledAcross(input), "y"),
  boxplot: boxes,
  lm: moments,
};
