// Densities, violins and boxes.
import { counted, type Datum, greatest, groupBy, least, type Stage, total } from "../data.js";
import { groupsOf, number, numbers, spaced, type Statistic } from "./groups.js";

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

export const density: Statistic = (data, stage) =>
  withSpread(data, stage).flatMap((group) => {
    const { x, range, layer } = stage;
    const alike = range ? [] : data.filter(({ panel }) => stage.zoneOf(panel) === stage.zoneOf(group[0]!.panel));
    const whole = range ?? x.range(least(numbers(alike, "low")), greatest(numbers(alike, "high")));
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

export const violin: Statistic = (data, stage) => {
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

export const boxplot: Statistic = (data, stage) => {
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
