// From a resolved figure to what `draw` needs: each layer's queries, the plan of what is left to do, and the template.
import type { JsonObject } from "../../runtime/contract/figure.js";
import type { Span } from "../diagnostics/diagnostic.js";
import { isNumeric } from "../plan/types.js";
import { isPlace, turned } from "./aesthetics.js";
import { type Fields, fieldsOf } from "./fields.js";
import type { Figure, Layer, Scale } from "./model.js";
import { carriedBy, neededBy } from "./queries/index.js";
import { fitsScale } from "./queries/scale-space.js";
import { jsonOf } from "./scales.js";
import { mappedTo } from "./template/guides.js";
import { templateOf } from "./template/index.js";
import { letteringOf } from "./template/text.js";
import { stripOf } from "./template/themes.js";

const DRAWN_BY = {
  color: ["color"],
  fill: ["fill"],
  alpha: ["opacity", "fillOpacity"],
  size: ["strokeWidth"],
  linewidth: ["strokeWidth"],
  linetype: ["strokeDash"],
};
const RUN_TIME_SETTINGS = [
  "bins",
  "binWidth",
  "yBins",
  "yBinWidth",
  "centers",
  "span",
  "se",
  "width",
  "height",
  "n",
  "level",
  "seed",
  "dodgeWidth",
  "stackAt",
  "scale",
  "trim",
  "outliers",
];

function leftOut(layer: Layer): string {
  const needed = neededBy(layer).filter(([name, { expr, scale }]) => fitsScale(expr, scale, isPlace(name)).length);
  const names = new Set(needed.map(([aesthetic, { name }]) => `\`${name ?? turned(aesthetic, layer.flipped)}\``));
  const isBounded = needed.some(([name, { scale }]) => scale?.transform ?? (isPlace(name) && scale?.limits));
  const isReal = needed.some(([, { expr }]) => expr.type.kind === "real");
  return `whose ${[...names].join(" or ")} is null${isBounded ? " or outside its scale" : isReal ? " or not finite" : ""}`;
}

function layerPlan(figure: Figure, layer: Layer, fields: Fields, locate: (span: Span) => string): JsonObject {
  const { geom, stat, position, flipped, groups, height, shade, settings, constants, guard, boundary } = layer;
  const nudges = (["x", "y"] as const).map(
    (axis) => [`nudge${axis.toUpperCase()}`, settings[`nudge${turned(axis, flipped).toUpperCase()}`]] as const,
  );
  return {
    label: `${geom.name} at ${locate(layer.span)}`,
    stat,
    position,
    extent: geom.extent,
    flipped,
    groups,
    height,
    shade,
    lettering: settings.checkOverlap || geom.drawing === "label" ? letteringOf(figure, layer) : undefined,
    constants,
    outputs: fields.outputs,
    variables: fields.variables.map((each) => ({ ...each })),
    carried: carriedBy(layer).map((column) => ({ column, channels: DRAWN_BY[column as keyof typeof DRAWN_BY] })),
    settings: Object.fromEntries([
      ...RUN_TIME_SETTINGS.map((name) => [name, settings[name]] as const),
      ...nudges,
      ["boundary", boundary && jsonOf(boundary)] as const,
    ]),
    conditions: guard.map(({ slot }) => slot),
    leftOut: leftOut(layer),
  };
}

function scalePlan(figure: Figure, scale: Scale): JsonObject {
  const { kind, type, transform, limits, zoom, includes, reverse, values, names, breaks, palette, range, freeBy } =
    scale;
  const spellsNumbers = mappedTo(figure, scale).every(({ expr }) =>
    isNumeric((expr.kind === "call" && expr.fn === "toText" ? expr.args[0]! : expr).type),
  );
  const labels = type.kind === "enum" ? type.labels : undefined;
  return {
    kind,
    transform,
    labels,
    numeric: (kind === "discrete" && spellsNumbers) || undefined,
    limits: limits?.json,
    zoom: zoom?.json,
    includes,
    reverse,
    values,
    names,
    breaks: names && breaks?.json,
    palette,
    range,
    free: freeBy && true,
  };
}

/** The runtime's `PlotPlan`, with holes. */
export function planOf(figure: Figure, locate: (span: Span) => string): JsonObject {
  const { facets, layers, scales, coordFlip } = figure;
  const fields = layers.map((layer) => fieldsOf(figure, layer));
  const sides = [...(facets?.sides ?? [])].map(([side, columns]) => ({ side, columns }));
  return {
    layers: layers.map((layer, i) => layerPlan(figure, layer, fields[i]!, locate)),
    scales: Object.fromEntries([...scales].map(([name, scale]) => [name, scalePlan(figure, scale)])),
    facets: facets && { sides, columns: facets.columns, rows: facets.rows, strip: stripOf(figure.theme) },
    coordFlip,
    template: templateOf(figure, fields),
  };
}
