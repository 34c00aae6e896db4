// A line with a slope runs from one edge of its panel to another, and has no say in where those are.
import { type Axes, MARGIN, type PanelAxis, type Span } from "./axes.js";
import type { Datum } from "./data.js";

/** The edges of a panel, as the scale has them. As in ggplot2, a line is straight there. */
function edgesOf(axis: PanelAxis, panel: number): Span {
  const ends = axis.spanIn(panel).map((end) => axis.ruler.forward(end));
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  const margin = MARGIN * (high - low);
  return [axis.ruler.plan.transform === "sqrt" ? Math.max(low - margin, 0) : low - margin, high + margin];
}

/** The line with its two ends, or nothing if it misses its panel. */
export function acrossPanel(datum: Datum, { x, y }: Axes): Datum[] {
  const [slope, intercept] = [Number(datum.cells.slope ?? 1), Number(datum.cells.intercept ?? 0)];
  const [bottom, top] = edgesOf(y, datum.panel);
  let [from, to] = edgesOf(x, datum.panel);
  if (slope) {
    const crossings = [bottom, top].map((edge) => (edge - intercept) / slope);
    from = Math.max(from, Math.min(...crossings));
    to = Math.min(to, Math.max(...crossings));
  } else if (intercept < bottom || intercept > top) return [];
  if (!(from < to)) return [];
  const heightAt = (place: number): number => y.ruler.back(intercept + slope * place);
  return [{ ...datum, at: { x: x.ruler.back(from), y: heightAt(from), xend: x.ruler.back(to), yend: heightAt(to) } }];
}
