// Gives marks their extent, and moves those that would hide one another.
import type { Axis } from "../contract/figure.js";
import { type Datum, groupBy, least, type Stage, total } from "./data.js";

/** The smallest gap between two places. */
function resolution(data: readonly Datum[], axis: Axis, stage: Stage): number {
  const places = [...new Set(data.map(({ at }) => stage[axis].forward(at[axis])))].sort((a, b) => a - b);
  return places.length > 1 ? least(places.slice(1).map((place, i) => place - places[i]!)) : 1;
}

/** The data that share a panel and a place along x. */
const piles = (data: readonly Datum[], { placeOf }: Stage): Datum[][] =>
  groupBy(data, (datum) => `${datum.panel} ${placeOf(datum)}`);

/** Areas can only be stacked if each has a point wherever another has. Outside its own range, an area is 0 high. */
function aligned(data: readonly Datum[], stage: Stage): Datum[] {
  const { placeOf, allow } = stage;
  const byPlace = (a: Datum, b: Datum): number => placeOf(a) - placeOf(b);
  const added: Datum[] = [];
  for (const panel of groupBy(data, (datum) => datum.panel)) {
    const stops = piles(panel, stage)
      .map(([first]) => first!)
      .sort(byPlace);
    for (const group of groupBy(panel.toSorted(byPlace), (datum) => datum.group)) {
      let next = 0;
      for (const stop of stops) {
        while (next < group.length && byPlace(group[next]!, stop) < 0) next++;
        const [before, after] = [group[next - 1], group[next]];
        if (after && !byPlace(after, stop)) continue;
        const y =
          before && after
            ? before.at.y + ((after.at.y - before.at.y) * byPlace(stop, before)) / byPlace(after, before)
            : 0;
        allow(
          data.length +
            added.push({
              ...group[0]!,
              cells: { ...group[0]!.cells, x: stop.cells.x, y: null },
              at: { x: stop.at.x, y },
            }),
        );
      }
    }
  }
  return [...data, ...added];
}

/** As in ggplot2, the first group is on top, and negative values pile up downwards. */
function stack(data: readonly Datum[], stage: Stage): void {
  const { position, settings } = stage.layer;
  for (const pile of piles(data, stage).flatMap((each) => groupBy(each, ({ at }) => at.y < 0))) {
    const unit = position === "fill" ? Math.abs(total(pile.map(({ at }) => at.y))) || 1 : 1;
    let level = 0;
    for (const { at } of pile.sort((a, b) => b.group - a.group)) {
      const [from, to] = [level / unit, (level += at.y) / unit];
      [at.ymin, at.ymax] = [Math.min(from, to), Math.max(from, to)];
      at.y = settings.stackAt === undefined ? to : at.ymin + (at.ymax - at.ymin) * settings.stackAt;
    }
  }
}

function dodge(data: readonly Datum[], stage: Stage, step: number): void {
  const { x, layer } = stage;
  const all = piles(data, stage).map((pile) => ({
    pile,
    groups: [...new Set(pile.map(({ group }) => group))].sort((a, b) => a - b),
  }));
  const gap = layer.stat === "boxplot" && all.some(({ groups }) => groups.length > 1) ? 0.9 : 1;
  // Points, labels and error bars are spread as far as the bars that they go with.
  const fillsRoom = layer.extent === "bar" || layer.stat !== "identity";
  for (const { pile, groups } of all) {
    for (const datum of pile) {
      const room = layer.settings.dodgeWidth ?? (fillsRoom ? datum.width! : 0.9 * step);
      datum.at.x = x.moved(datum.at.x, room * ((groups.indexOf(datum.group) + 0.5) / groups.length - 0.5));
      datum.width &&= (datum.width * gap) / groups.length;
      if (groups.length > 1) delete datum.at.xmin;
    }
  }
}

/** A linear congruential generator, so that the same rows give the same picture. */
function randomFrom(seed: number): () => number {
  let state = Math.trunc(seed);
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

function jitter(data: readonly Datum[], stage: Stage): void {
  const { width, height, seed = 1 } = stage.layer.settings;
  const random = randomFrom(seed);
  const given = stage.layer.flipped ? { x: height, y: width } : { x: width, y: height };
  for (const axis of ["x", "y"] as const) {
    const reach = given[axis] ?? 0.4 * resolution(data, axis, stage);
    for (const { at } of data) at[axis] = stage[axis].moved(at[axis], reach * (2 * random() - 1));
  }
}

function spanOut({ at, width, thickness = 1 }: Datum, { x, y, layer }: Stage, height: number): void {
  const { extent, settings } = layer;
  [at.x, at.y] = [x.moved(at.x, settings.nudgeX ?? 0), y.moved(at.y, settings.nudgeY ?? 0)];
  if (width !== undefined && at.xmin === undefined) {
    [at.xmin, at.xmax] = [x.moved(at.x, (-width * thickness) / 2), x.moved(at.x, (width * thickness) / 2)];
  }
  if (extent === "tile" && at.ymin === undefined) {
    [at.ymin, at.ymax] = [y.moved(at.y, -height / 2), y.moved(at.y, height / 2)];
  }
  if (extent !== "bar" && extent !== "area") return;
  at.ymin ??= extent === "bar" ? Math.min(at.y, 0) : 0;
  at.ymax ??= extent === "bar" ? Math.max(at.y, 0) : at.y;
  // A logarithmic scale has no 0, so there a bar starts from 1.
  if (y.plan.transform === "log10") [at.ymin, at.ymax] = [at.ymin || 1, at.ymax || (extent === "bar" ? 1 : NaN)];
}

export function positioned(given: Datum[], stage: Stage): Datum[] {
  const { position, extent, stat, settings } = stage.layer;
  const stacks = position === "stack" || position === "fill";
  const data = stacks && extent === "area" && stat === "identity" ? aligned(given, stage) : given;
  const isWide = extent === "bar" || extent === "wide" || extent === "tile";
  const step = isWide || position === "dodge" ? resolution(data, "x", stage) : 1;
  const width = settings.width ?? step * (extent === "tile" ? 1 : stat === "boxplot" ? 0.75 : 0.9);
  const height = extent === "tile" ? (settings.height ?? resolution(data, "y", stage)) : 0;
  if (isWide) for (const datum of data) datum.width ??= width;
  // Before anything moves, as dodged places are no longer those of the rows.
  if (extent === "line" || extent === "area" || stat !== "identity") {
    const isGrouped = extent !== "bar" || stat === "bin";
    data.sort(
      (a, b) =>
        (isGrouped ? a.group - b.group : a.panel - b.panel) || stage.placeOf(a) - stage.placeOf(b) || a.group - b.group,
    );
  }
  if (stacks) stack(data, stage);
  if (position === "dodge") dodge(data, stage, step);
  if (position === "jitter") jitter(data, stage);
  for (const datum of data) spanOut(datum, stage, height);
  return data;
}
