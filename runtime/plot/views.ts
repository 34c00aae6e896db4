// The changes to a filled template that no hole can make.

export type Properties = Record<string, unknown>;

export interface Channel extends Properties {
  field?: string;
  scale?: Properties;
  axis?: Properties | null;
}

/** A spec, or a part of one that holds others. */
export interface View extends Properties {
  vconcat?: View[];
  spec?: View;
  layer?: View[];
  transform?: Properties[];
  encoding?: Record<string, Channel | Channel[]>;
}

export interface DrawnLayer {
  readonly index: number;
  /** The looks that its statistic turned out not to keep. */
  readonly unshown: readonly { readonly channels: readonly string[]; readonly field: string }[];
}

export const chartOf = (spec: View): View => spec.vconcat?.[0] ?? spec;
export const encodingsIn = (view: View): NonNullable<View["encoding"]>[] =>
  view.layer?.flatMap(encodingsIn) ?? [view.encoding ?? {}];

/** Vega-Lite draws a panel only for a layer that has an axis. */
const blankLayer = (): View => ({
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
