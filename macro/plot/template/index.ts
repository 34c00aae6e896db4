// The Vega-Lite template of a figure. Its holes are for `!!` values, and for what only the rows can tell.
import { type Json, type JsonObject, LAYER_FIELD } from "../../../runtime/contract/figure.js";
import type { Fields } from "../fields.js";
import type { Figure } from "../model.js";
import { MARKS } from "./marks.js";
import { Pen, together } from "./pen.js";
import { configOf } from "./themes.js";

const SCHEMA = "https://vega.github.io/schema/vega-lite/v6.json";

/** Vega-Lite splits only one table into panels, so with facets the layers share one and each picks its own rows. */
function layerTemplate(pen: Pen, index: number): JsonObject {
  const { figure, layer } = pen;
  const clip = ["x", "y"].some((axis) => figure.scales.get(axis)!.limits ?? figure.scales.get(axis)!.zoom) || undefined;
  const units = MARKS[layer.geom.drawing](pen).map((traits) => {
    const { mark, encoding, transform } = together(traits, { mark: { clip } });
    return { transform: transform.length ? transform : undefined, mark, encoding };
  });
  const [only] = units;
  const body: JsonObject = units.length === 1 ? only! : { layer: units };
  if (!figure.facets) return { data: { values: { $data: `rows.${index}` } }, ...body };
  return {
    ...body,
    transform: [{ filter: { field: LAYER_FIELD, equal: index } }, ...((body.transform as Json[] | undefined) ?? [])],
  };
}

export function templateOf(figure: Figure, fields: readonly Fields[]): JsonObject {
  const [title, subtitle, caption] = ["title", "subtitle", "caption"].map(
    (name) => figure.labels.get(name) ?? undefined,
  );
  const layer = figure.layers.map((each, i) => layerTemplate(new Pen(figure, each, fields[i]!), i));
  const panel = { width: { $data: "width" }, height: { $data: "height" }, layer };
  // How the panels are laid out depends on how many there are, which only `draw` knows.
  const chart = figure.facets ? { data: { values: { $data: "rows" } }, spec: panel } : panel;
  // A chart has one title, so a caption is the title of an inner one.
  const footed = {
    ...chart,
    title: {
      text: caption,
      orient: "bottom",
      anchor: "end",
      frame: figure.facets && "bounds",
      style: "guide-label",
      fontSize: 11,
      color: "#4d4d4d",
    },
  };
  return {
    $schema: SCHEMA,
    title: (title ?? subtitle) === undefined ? undefined : { text: title ?? "", subtitle },
    ...(caption ? { vconcat: [footed] } : chart),
    config: configOf(figure.theme),
  };
}
