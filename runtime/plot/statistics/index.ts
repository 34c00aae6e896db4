// Finishes each statistic, one group at a time, from the few rows that the database gave.
import type { LayerPlan } from "../../contract/figure.js";
import { type Datum, type Stage, total } from "../data.js";
import { boxplot, density, violin } from "./distributions.js";
import { groupsOf, number, numbers, type Statistic } from "./groups.js";
import { bin, bin2d } from "./histograms.js";
import { lm, smooth } from "./trends.js";

const identity: Statistic = (data, { x, y }) =>
  data.map((datum) => ({ ...datum, at: { x: x.measure(datum.cells.x), y: y.measure(datum.cells.y) } }));

/** For code from 0.1.0. Vega fits the curve, to the values as their scales have them. */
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

const STATISTICS: Readonly<Record<LayerPlan["stat"], Statistic>> = {
  identity,
  loess,
  count,
  bin,
  bin2d,
  density,
  violin,
  boxplot,
  lm,
  smooth,
};

export function withStatistic(data: readonly Datum[], stage: Stage): Datum[] {
  const { stat, height } = stage.layer;
  const results = STATISTICS[stat](data, stage);
  if (height) for (const { at } of results) at.y = at[height]!;
  return results;
}
