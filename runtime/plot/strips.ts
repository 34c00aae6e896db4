// The band that names a panel. Vega-Lite's headers have no background, so it is made of axes: a thick line, over a
// thicker one if it has a border, and then one label.
import { type Axis, rankField, type Strip } from "../contract/figure.js";
import { expressionOf } from "./expressions.js";
import type { Channel, Properties, View } from "./views.js";

export interface StripRequest {
  /** A strip along x is at the top, and one along y at the right. */
  readonly channel: Axis;
  /** How the marks use each channel, if any does. */
  readonly places: Readonly<Partial<Record<Axis, Channel>>>;
  /** What Vega-Lite calls the scale along the strip. */
  readonly scaleName: string;
  readonly length: number;
  /** The lines of each panel's strip. */
  readonly texts: readonly (readonly string[])[];
  /** Expressions: the number of a cell's panel, and whether the cell has this strip. */
  readonly panel: string;
  readonly isShown: string;
  readonly fontSize: number;
  readonly colors: Strip;
}

/** Of the font's size. */
const LINE_HEIGHT = 1.4;
const PADDING = 0.5;

function stripAxes({
  channel,
  scaleName,
  length,
  texts,
  panel,
  isShown,
  fontSize,
  colors,
}: StripRequest): Properties[] {
  const lineHeight = Math.round(LINE_HEIGHT * fontSize);
  const lines = texts[0]!.length;
  const half = Math.round((lines * lineHeight + PADDING * fontSize) / 2);
  const ifShown = (value: number): Properties => ({ expr: `${isShown} ? ${value} : 0` });
  const bare = {
    orient: channel === "x" ? "top" : "right",
    title: null,
    aria: false,
    grid: false,
    ticks: false,
    offset: ifShown(half),
    minExtent: ifShown(half),
  };
  const band = (color: string, inset: number): Properties => ({
    ...bare,
    labels: false,
    domain: true,
    domainColor: color,
    domainWidth: ifShown(2 * (half - inset)),
    ...(inset ? { domainDash: [0, inset, length - 2 * inset, length] } : {}),
  });
  const text = `${expressionOf(lines > 1 ? texts : texts.flat())}[${panel}]`;
  const label = {
    ...bare,
    domain: false,
    tickCount: 5,
    // The first tick's label is moved to the middle.
    labelExpr: `datum.index == 0 && ${isShown} ? ${text} : ''`,
    labelOffset: { expr: `${length / 2} - scale('${scaleName}', datum.value) - bandwidth('${scaleName}') / 2` },
    labelPadding: ifShown(((lines - 1) * lineHeight) / 2),
    labelFontSize: ifShown(fontSize),
    labelLineHeight: lineHeight,
    labelLimit: length - 4,
    labelColor: colors.text,
    labelAngle: channel === "x" ? 0 : 90,
    labelAlign: "center",
    labelBaseline: "middle",
    labelOverlap: false,
  };
  const { fill, border } = colors;
  return border ? [band(border, 0), band(fill, 1), label] : [band(fill, 0), label];
}

const UNUSED: Channel = { field: rankField("row"), type: "quantitative", scale: { domain: [0, 1] } };

/** Layers with no marks, which only carry the strip. */
export function stripLayers(request: StripRequest): View[] {
  const { channel, places } = request;
  // Without both channels, Vega-Lite would declare the cell's size again for each of these layers.
  const place = (own: Axis, axis: Properties): Channel => {
    const { field, type, scale } = places[own] ?? UNUSED;
    return { field, type, scale, axis: own === channel ? axis : null };
  };
  return stripAxes(request).map((axis) => ({
    transform: [{ filter: "false" }],
    mark: "point",
    encoding: { x: place("x", axis), y: place("y", axis) },
  }));
}
