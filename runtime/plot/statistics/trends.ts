// Fitted lines and curves, with their confidence bands.
import { counted, type Datum, type Stage } from "../data.js";
import { groupsOf, number, spaced, type Statistic } from "./groups.js";
import type { Cluster } from "./local-fit.js";
import { loess } from "./loess.js";
import { studentQuantile } from "./student.js";

/** One more point than ggplot2's 80, so that one lies in the middle, near where the band is narrowest. */
const POINTS = 81;
const DEFAULT_SPAN = 0.75;

interface Trend {
  readonly degreesOfFreedom: number;
  readonly at: (place: number) => { readonly value: number; readonly standardError: number };
}

/** The statistic that draws what `fit` makes of each group. */
const trend =
  (fit: (group: readonly Datum[], stage: Stage) => Trend): Statistic =>
  (data, stage) => {
    const { x, y, layer, warn, allow } = stage;
    const { n = POINTS, level = 0.95 } = layer.settings;
    const groups = groupsOf(data);
    const kept = groups.filter(([first]) => number(first!, "high") > number(first!, "low"));
    if (kept.length < groups.length) {
      warn(`left out ${counted(groups.length - kept.length, "group")} with only one value of x.`);
    }
    allow(kept.length * n);
    return kept.flatMap((group) => {
      const first = group[0]!;
      const { degreesOfFreedom, at } = fit(group, stage);
      // A line through two points leaves nothing to measure its error by.
      const errors = degreesOfFreedom >= 1 ? studentQuantile(level, degreesOfFreedom) : NaN;
      return spaced(number(first, "low"), number(first, "high"), n).map((place) => {
        const { value, standardError } = at(place);
        const half = errors * standardError;
        return {
          ...first,
          at: { x: x.back(place), y: y.back(value), ymin: y.back(value - half), ymax: y.back(value + half) },
        };
      });
    });
  };

export const lm = trend(([moments]) => {
  const read = (name: string): number => number(moments!, name);
  const [rows, sdX, sdY, cor] = [read("count"), read("sd_x"), read("sd_y"), read("cor")];
  const scatter = sdY * Math.sqrt((Math.max(1 - cor ** 2, 0) * (rows - 1)) / (rows - 2));
  return {
    degreesOfFreedom: rows - 2,
    at(place) {
      const deviations = (place - read("mean_x")) / sdX;
      return {
        value: read("mean_y") + cor * sdY * deviations,
        standardError: scatter * Math.sqrt(1 / rows + deviations ** 2 / (rows - 1)),
      };
    },
  };
});

function clusterOf(datum: Datum): Cluster {
  const count = number(datum, "count");
  const squares = number(datum, "variance_y") * (count - 1);
  return { x: number(datum, "mean_x"), y: number(datum, "mean_y"), count, squares };
}

export const smooth = trend((group, { layer, warn }) => {
  const curve = loess(
    group.map(clusterOf).sort((a, b) => a.x - b.x),
    layer.settings.span ?? DEFAULT_SPAN,
  );
  if (!curve.isDetermined) {
    warn('has too few values of x for its curve to mean much. Raise $span, or use $method: "lm".');
  }
  return curve;
});
