import { binsOver, cellsOver } from "../bins.js";
import { type Datum, greatest, least, type Stage, total } from "../data.js";
import { groupsOf, number, numbers, type Statistic } from "./groups.js";

/** ggplot2's allowance for a value that rounding has moved off the edge of a bin. */
const FUZZ = 1e-8;

/** Every group has every bin of the scale's range, also the empty ones. */
export const bin: Statistic = (data, { x, layer, range, allow }) => {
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
    // A line comes down to 0 in an empty bin at each end.
    const padding = layer.extent === "line" ? 1 : 0;
    const [from, to] = [least([0, ...counts.keys()]) - padding, greatest([last, ...counts.keys()]) + padding];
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

/** The start, the middle and the end of a row's bin along one axis. */
function sidesOf(datum: Datum, axis: "x" | "y", stage: Stage): [number, number, number] {
  const shared = axis === "x" ? stage.range : stage.yRange;
  const ends = shared ?? [number(datum, `${axis}_low`), number(datum, `${axis}_high`)];
  const { origin, width } = cellsOver(ends, stage.layer.settings, axis);
  const at = (part: number): number => stage[axis].back(origin + (number(datum, `${axis}_bin`) + part) * width);
  return [at(0), at(0.5), at(1)];
}

/** Empty bins are not drawn. */
export const bin2d: Statistic = (data, stage) =>
  groupsOf(data).flatMap((group) => {
    const all = total(numbers(group, "count"));
    return group.map((datum) => {
      const [xmin, x, xmax] = sidesOf(datum, "x", stage);
      const [ymin, y, ymax] = sidesOf(datum, "y", stage);
      const count = number(datum, "count");
      return { ...datum, at: { x, xmin, xmax, y, ymin, ymax, count, density: count / all } };
    });
  });
