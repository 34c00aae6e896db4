// Finishes each statistic, one group at a time, from the few rows that the database gave.
import type { StatName } from "../contract/figure.js";
import { binsOver } from "./bins.js";
import { counted, type Datum, greatest, groupBy, least, type Stage, total } from "./data.js";
import { studentQuantile } from "./student.js";

type Statistic = (data: readonly Datum[], stage: Stage) => Datum[];

const number = ({ cells }: Datum, column: string): number => Number(cells[column] ?? 0);
const numbers = (data: readonly Datum[], column: string): number[] => data.map((datum) => number(datum, column));
const groupsOf = (data: readonly Datum[]): Datum[][] =>
  groupBy(data, ({ group }) => group).sort(([a], [b]) => a!.group - b!.group);
const spaced = (low: number, high: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => (i === count - 1 ? high : low + ((high - low) * i) / (count - 1)));

const identity: Statistic = (data, { x, y }) =>
  data.map((datum) => ({ ...datum, at: { x: x.measure(datum.cells.x), y: y.measure(datum.cells.y) } }));

/** Vega fits the curve, to the values as their scales have them. */
const loess: Statistic = (data, stage) =>
  identity(data, stage).map((datum) => ({
    ...datum,
    at: { x: stage.x.forward(datum.at.x), y: stage.y.forward(datum.at.y) },
  }));

const count: Statistic = (data, { x }) =>
  groupsOf(data).flatMap((group) => {
    const all = total(numbers(group, "count").map(Math.abs));
    return group.map((datum) => ({
      ...datum,
      at: { x: x.measure(datum.cells.x), y: 0, count: number(datum, "count"), prop: number(datum, "count") / all },
    }));
  });

/** ggplot2's allowance for a value that rounding has moved off the edge of a bin. */
const FUZZ = 1e-8;

/** Every group has every bin of the scale's range, also the empty ones. */
const bin: Statistic = (data, { x, layer, range, allow }) => {
  let size = 0;
  return groupsOf(data).flatMap((group) => {
    const ends = range ?? [number(group[0]!, "low"), number(group[0]!, "high")];
    const { origin, width } = binsOver(ends, layer.settings, x);
    const [low, high] = [(ends[0] - origin) / width, (ends[1] - origin) / width];
    const last = Math.max(Math.floor(high - FUZZ), 0);
    // Both outer edges are closed. A bin that is further out holds rows that came after the survey.
    const binOf = (i: number): number => (i === -1 && low <= FUZZ ? 0 : i === last + 1 && high >= i - FUZZ ? last : i);
    const counts = new Map<number, number>();
    for (const datum of group) {
      counts.set(binOf(number(datum, "bin")), (counts.get(binOf(number(datum, "bin"))) ?? 0) + number(datum, "count"));
    }
    const [from, to] = [least([0, ...counts.keys()]), greatest([last, ...counts.keys()])];
    allow((size += to - from + 1));
    const all = total([...counts.values()].map(Math.abs));
    return Array.from({ length: to - from + 1 }, (_, i): Datum => {
      const [xmin, middle, xmax] = [0, 0.5, 1].map((part) => x.back(origin + (from + i + part) * width)) as [
        number,
        number,
        number,
      ];
      const rows = counts.get(from + i) ?? 0;
      return { ...group[0]!, width, at: { x: middle, y: 0, xmin, xmax, count: rows, density: rows / width / all } };
    });
  });
};

const CURVE_POINTS = 512;

/** As in ggplot2, a group of one row has no density. */
function withSpread(data: readonly Datum[], { warn, allow, layer }: Stage): Datum[][] {
  const groups = groupsOf(data);
  const kept = groups.filter((group) => total(numbers(group, "count")) > 1);
  if (kept.length < groups.length) warn(`left out ${counted(groups.length - kept.length, "group")} with only one row.`);
  allow(kept.length * (layer.settings.n ?? CURVE_POINTS));
  return kept;
}

type CurvePoint = Readonly<Record<"place" | "density" | "scaled" | "count" | "rows", number>>;

/** A Gaussian kernel on each cell of the group. */
function estimate(cells: readonly Datum[], low: number, high: number, { layer }: Stage): CurvePoint[] {
  const [means, counts, bandwidth] = [numbers(cells, "mean"), numbers(cells, "count"), number(cells[0]!, "bandwidth")];
  const rows = total(counts);
  const places = spaced(low, high, layer.settings.n ?? CURVE_POINTS);
  const densities = places.map((place) => {
    const mass = means.reduce(
      (sum, mean, i) => sum + counts[i]! * Math.exp(-0.5 * ((place - mean) / bandwidth) ** 2),
      0,
    );
    return mass / (rows * bandwidth * Math.sqrt(2 * Math.PI));
  });
  const peak = greatest(densities);
  return densities.map((density, i) => ({
    place: places[i]!,
    density,
    scaled: density / peak,
    count: density * rows,
    rows,
  }));
}

const density: Statistic = (data, stage) =>
  withSpread(data, stage).flatMap((group) => {
    const { x, range, layer } = stage;
    const panel = range ? [] : data.filter((datum) => datum.panel === group[0]!.panel);
    const whole = range ?? x.range(least(numbers(panel, "low")), greatest(numbers(panel, "high")));
    const [low, high] = layer.settings.trim ? [number(group[0]!, "low"), number(group[0]!, "high")] : whole;
    return estimate(group, low, high, stage).map(({ place, ...values }) => ({
      ...group[0]!,
      at: { ...values, x: x.back(place), y: 0 },
    }));
  });

/** On a continuous x, a box or a violin stands in the middle of its group, and is nearly as wide. */
function footing(group: readonly Datum[], { x, layer, warn }: Stage): { x: number; width?: number } {
  if (!("x_low" in group[0]!.cells)) return { x: 0 };
  const [low, high] = [least(numbers(group, "x_low")), greatest(numbers(group, "x_high"))];
  if (high > low && !layer.groups.includes("group")) {
    warn(
      "pools all values of a continuous axis. For one shape for each, map it to `group` too, or convert it with asText.",
    );
  }
  return { x: x.back((low + high) / 2), width: layer.settings.width ?? (high > low ? (high - low) * 0.9 : undefined) };
}

const violin: Statistic = (data, stage) => {
  const { trim = true, scale = "area" } = stage.layer.settings;
  const outlines = withSpread(data, stage).flatMap((group) => {
    const tail = trim ? 0 : 3 * number(group[0]!, "bandwidth");
    const { x, width } = footing(group, stage);
    const points = estimate(group, number(group[0]!, "low") - tail, number(group[0]!, "high") + tail, stage);
    return points.map(({ place, ...values }): Datum => ({
      ...group[0]!,
      width,
      at: { ...values, x, y: stage.y.back(place) },
    }));
  });
  for (const panel of groupBy(outlines, (datum) => datum.panel)) {
    const [peak, most] = ["density", "rows"].map((name) => greatest(panel.map(({ at }) => at[name]!))) as [
      number,
      number,
    ];
    for (const each of panel) {
      each.thickness =
        scale === "width" ? each.at.scaled : (each.at.density! / peak) * (scale === "count" ? each.at.rows! / most : 1);
    }
  }
  return outlines;
};

const boxplot: Statistic = (data, stage) => {
  const { y, layer, allow } = stage;
  const isShown = ({ cells }: Datum): boolean => cells.outlier !== null && layer.settings.outliers !== false;
  allow(total(numbers(data.filter(isShown), "count")));
  return groupsOf(data).map((group) => {
    const [lower, middle, upper] = ["lower", "middle", "upper"].map((name) => number(group[0]!, name)) as [
      number,
      number,
      number,
    ];
    const within = group.filter(({ cells }) => cells.outlier === null);
    const five = {
      ymin: least([lower, ...numbers(within, "low")]),
      lower,
      middle,
      upper,
      ymax: greatest([upper, ...numbers(within, "high")]),
    };
    const outliers = group
      .filter(isShown)
      .flatMap((datum) => Array<number>(number(datum, "count")).fill(y.back(number(datum, "outlier"))));
    const { x, width } = footing(group, stage);
    const values = Object.fromEntries(Object.entries(five).map(([name, place]) => [name, y.back(place)]));
    return {
      ...group[0]!,
      width,
      outliers: outliers.sort((a, b) => b - a),
      at: { ...values, x, y: 0, count: total(numbers(group, "count")) },
    };
  });
};

/** One more point than ggplot2's 80, so that one lies in the middle, near where the band is narrowest. */
const LINE_POINTS = 81;

const lm: Statistic = (data, { x, y, layer, warn, allow }) => {
  const { n = LINE_POINTS, level = 0.95 } = layer.settings;
  const fitted = groupsOf(data).flatMap(([fit]) => (number(fit!, "high") > number(fit!, "low") ? [fit!] : []));
  if (fitted.length < data.length) {
    warn(`left out ${counted(data.length - fitted.length, "group")} with only one value of x.`);
  }
  allow(fitted.length * n);
  return fitted.flatMap((fit) => {
    const [rows, sdX, sdY, cor] = ["count", "sd_x", "sd_y", "cor"].map((name) => number(fit, name)) as [
      number,
      number,
      number,
      number,
    ];
    // A line through two points leaves nothing to measure its error by.
    const margin =
      rows > 2
        ? studentQuantile(level, rows - 2) * sdY * Math.sqrt((Math.max(1 - cor ** 2, 0) * (rows - 1)) / (rows - 2))
        : NaN;
    return spaced(number(fit, "low"), number(fit, "high"), n).map((place) => {
      const deviations = (place - number(fit, "mean_x")) / sdX;
      const middle = number(fit, "mean_y") + cor * sdY * deviations;
      const half = margin * Math.sqrt(1 / rows + deviations ** 2 / (rows - 1));
      return {
        ...fit,
        at: { x: x.back(place), y: y.back(middle), ymin: y.back(middle - half), ymax: y.back(middle + half) },
      };
    });
  });
};

const STATISTICS: Readonly<Record<StatName, Statistic>> = { identity, loess, count, bin, density, violin, boxplot, lm };

export function withStatistic(data: readonly Datum[], stage: Stage): Datum[] {
  const { stat, height } = stage.layer;
  const results = STATISTICS[stat](data, stage);
  if (height) for (const { at } of results) at.y = at[height]!;
  return results;
}
