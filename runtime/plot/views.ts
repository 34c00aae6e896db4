// The changes to a filled template that no hole can make.
import type { Layout } from "./panels.js";

interface Channel {
  field?: string;
  type?: string;
  axis?: { title?: unknown } | null;
}

interface Facet {
  title?: unknown;
  header?: object;
}

/** The parts of a spec that hold others. */
export interface View {
  vconcat?: View[];
  facet?: Facet & { row?: Facet; column?: Facet };
  columns?: number;
  resolve?: object;
  spec?: View;
  layer?: View[];
  encoding?: Record<string, Channel | Channel[]>;
}

export interface DrawnLayer {
  readonly index: number;
  /** The looks that its statistic turned out not to keep. */
  readonly unshown: readonly { readonly channels: readonly string[]; readonly field: string }[];
}

const chartOf = (spec: View): View => spec.vconcat?.[0] ?? spec;
const encodingsIn = (view: View): NonNullable<View["encoding"]>[] =>
  view.layer?.flatMap(encodingsIn) ?? [view.encoding ?? {}];

/** Vega-Lite draws a panel only for a layer that has an axis. */
const blankLayer = (): View & Record<string, unknown> => ({
  data: { values: [] },
  mark: "point",
  encoding: { x: { field: "x", type: "quantitative", axis: null } },
});

/** Drops the layers whose `when` does not hold. */
export function keepLayers(spec: View, drawn: readonly DrawnLayer[]): void {
  const panel = chartOf(spec).spec ?? chartOf(spec);
  const kept = drawn.map(({ index, unshown }) => {
    const view = panel.layer![index]!;
    for (const encoding of encodingsIn(view)) {
      for (const channel of unshown.flatMap(({ channels }) => channels)) delete encoding[channel];
      if (Array.isArray(encoding.tooltip)) {
        encoding.tooltip = encoding.tooltip.filter((tip) => unshown.every(({ field }) => field !== tip.field));
      }
    }
    return view;
  });
  panel.layer = kept.length ? kept : [blankLayer()];
}

/** Vega-Lite repeats an axis's title beside every panel. As the title of the facets, it appears once. */
function shareTitle(panel: View, channel: "x" | "y", facet: Facet): void {
  for (const encoding of encodingsIn(panel)) {
    const axis = (encoding[channel] as Channel | undefined)?.axis;
    if (axis) [facet.title, axis.title] = [axis.title, null];
  }
  facet.header = { ...facet.header, titleOrient: channel === "x" ? "bottom" : "left" };
}

export function settleFacets(spec: View, { panels, rows }: Layout): void {
  const chart = chartOf(spec);
  const [facet, panel] = [chart.facet!, chart.spec!];
  if (!panels.length) {
    // With no rows there is nothing to split by, and the chart is one empty panel.
    for (const key of ["facet", "columns", "resolve", "spec"] as const) delete chart[key];
    Object.assign(chart, panel);
  } else if (facet.row ?? facet.column) {
    if (facet.row) shareTitle(panel, "y", facet.row);
    if (facet.column) shareTitle(panel, "x", facet.column);
  } else shareTitle(panel, rows > 1 ? "y" : "x", facet);
}
