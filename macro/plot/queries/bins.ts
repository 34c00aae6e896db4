// The counts of histograms, in one dimension and in two.
import { type Axis, DEFAULT_BINS } from "../../../runtime/contract/figure.js";
import { apply, cases, coalesce, real, test } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { isTemporal } from "../../plan/types.js";
import { AXES } from "../aesthetics.js";
import { realOf } from "../layer-settings.js";
import type { Layer } from "../model.js";
import {
  type Bins,
  carry,
  count,
  ends,
  ifPositive,
  minus,
  over,
  plus,
  scaled,
  type StatInput,
  times,
} from "./pieces.js";
import { onScale } from "./scale-space.js";
import type { Table } from "./table.js";

/** The runtime's `binsOver`, for a free scale, where each panel has its own ends. */
function binsOver({ settings, boundary, mapped }: Layer, low: Expr, high: Expr): Bins {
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

/** The runtime's `cellsOver`, likewise. */
function cellsOver({ settings }: Layer, low: Expr, high: Expr, axis: Axis): Bins {
  const bins = (axis === "x" ? settings.bins : settings.yBins) ?? DEFAULT_BINS;
  const binWidth = axis === "x" ? settings.binWidth : settings.yBinWidth;
  const width = binWidth ? realOf(binWidth) : coalesce(over(ifPositive(minus(high, low)), realOf(bins)), real(1));
  return { origin: times(apply("floor", over(low, width)), width), width };
}

interface Placed {
  readonly rows: Table;
  /** How many bins from the first one's start a row lies. */
  readonly place: Expr;
  /** On a free scale, the columns that hold the ends of the row's panel. */
  readonly ends: readonly string[];
}

/** `prefix` starts the names of the columns that this adds. */
function placedAlong(input: StatInput, given: Table, axis: Axis, prefix: string, binning: typeof cellsOver): Placed {
  const { layer, keys } = input;
  const placeIn = (rows: Table, { origin, width }: Bins): Expr => over(minus(rows.get(axis), origin), width);
  const panels = layer.mapped.get(axis)!.scale!.freeBy?.filter((facet) => keys.includes(facet));
  if (!panels) return { rows: given, place: placeIn(given, input.bins[axis]), ends: [] };
  const [low, high, origin, width] = [`${prefix}low`, `${prefix}high`, `${prefix}origin`, `${prefix}width`];
  const rows = given.besideSummary(panels, (all) => {
    const spans = all.summarize(panels, ends(all, axis, prefix));
    const bins = binning(layer, spans.get(low), spans.get(high), axis);
    return spans.mutate({ [origin]: bins.origin, [width]: bins.width });
  });
  return { rows, place: placeIn(rows, { origin: rows.get(origin), width: rows.get(width) }), ends: [low, high] };
}

/** Counts by the number of the bin, from 0. A value within rounding of an edge counts as on it. */
export function binned(input: StatInput): Table {
  const { layer, keys, carried } = input;
  const { rows: placed, place, ends } = placedAlong(input, scaled(input, "x"), "x", "", binsOver);
  const isLeft = layer.settings.closed === "left";
  const bin = isLeft ? apply("floor", plus(place, 1e-8)) : minus(apply("ceil", minus(place, 1e-8)), 1);
  const rows = placed.mutate({ bin });
  return rows.summarize([...keys, "bin", ...ends], { count: count(rows), ...carry(rows, carried) });
}

/** A bin holds its upper edge, and the first one its lower edge too. */
export function binnedInBoth(input: StatInput): Table {
  const keys = [...input.keys];
  let rows = scaled(input, ...AXES);
  for (const axis of AXES) {
    const { rows: placed, place, ends } = placedAlong(input, rows, axis, `${axis}_`, cellsOver);
    const bin = minus(apply("ceil", minus(place, 1e-7)), 1);
    rows = placed.mutate({ [`${axis}_bin`]: apply("greatest", bin, real(0)) });
    keys.push(`${axis}_bin`, ...ends);
  }
  return rows.summarize(keys, { count: count(rows), ...carry(rows, input.carried) });
}
