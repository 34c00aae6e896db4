import { type Axis, DEFAULT_BINS, type LayerSettings } from "../contract/figure.js";
import type { Ruler } from "./ruler.js";

export interface Bins {
  readonly origin: number;
  readonly width: number;
}

/** ggplot2's `bin_breaks_bins` and `bin_breaks_width`. */
export function binsOver([low, high]: readonly [number, number], settings: LayerSettings, ruler: Ruler): Bins {
  const { bins = DEFAULT_BINS, binWidth, boundary, centers } = settings;
  const width = binWidth ?? (high > low ? (high - low) / Math.max(bins - 1, 1) : 0.1);
  if (bins === 1 && !binWidth) return { origin: low, width };
  const given = typeof boundary === "string" ? ruler.measure(boundary) : boundary;
  const edge = given === undefined ? width / 2 : centers ? given - width / 2 : given;
  return { origin: edge + Math.floor((low - edge) / width) * width, width };
}

/** ggplot2's `bin2d_breaks`, for one of the two axes. */
export function cellsOver([low, high]: readonly [number, number], settings: LayerSettings, axis: Axis): Bins {
  const bins = (axis === "x" ? settings.bins : settings.yBins) ?? DEFAULT_BINS;
  const width = (axis === "x" ? settings.binWidth : settings.yBinWidth) ?? (high > low ? (high - low) / bins : 1);
  return { origin: Math.floor(low / width) * width, width };
}
