// The scales, axes and legends. Each is the same in every layer, so that Vega-Lite merges them without conflict.
import type { Json, JsonObject } from "../../../runtime/contract/figure.js";
import {
  AESTHETIC_RULES,
  type Conversion,
  convert,
  type Look,
  type Rule,
} from "../../../runtime/contract/plot-settings.js";
import { isWhole } from "../../plan/types.js";
import { turned } from "../aesthetics.js";
import type { Figure, Mapped, Scale } from "../model.js";
import { THEMES } from "./themes.js";

export const converted = (value: Json, as: Conversion): Json =>
  value !== null && typeof value === "object" ? { ...(value as JsonObject), as } : convert(as, value);

const isTime = ({ kind }: Scale): boolean => kind === "date" || kind === "timestamp";

export const mappedTo = ({ layers }: Figure, scale: Scale): Mapped[] =>
  layers.flatMap(({ mapped }) => [...mapped.values()].filter((each) => each.scale === scale));

export const fieldType = (scale: Scale): string =>
  scale.kind === "number"
    ? "quantitative"
    : isTime(scale)
      ? "temporal"
      : scale.type.kind === "enum"
        ? "ordinal"
        : "nominal";

/** That of `labs`, or else of the first layer that has a column or a statistic on the scale. `x` counts before `xmin`. */
function titleOf(figure: Figure, scale: Scale): Json {
  // The size of a line is its width.
  const label = figure.labels.get(scale.name === "linewidth" && !figure.labels.has("linewidth") ? "size" : scale.name);
  if (label !== undefined) return label;
  const titles = figure.layers.flatMap(({ mapped, height, shade, flipped, position }) => {
    const own = [...mapped].filter(([, each]) => each.scale === scale && !each.isSetting);
    const computed = height && turned("y", flipped) === scale.name ? [position === "fill" ? "share" : height] : [];
    if (shade && scale.name === "fill") computed.push(shade);
    return [
      ...computed.map((title) => ({ title, isMain: true })),
      ...own.map(([name, { title, expr }]) => ({
        title: expr.kind === "literal" ? null : converted(title, "lines"),
        isMain: name.length === 1,
      })),
    ];
  });
  return (titles.find(({ isMain }) => isMain) ?? titles[0])?.title ?? null;
}

function valuesOf(scale: Scale, json: Json): Json {
  if (!isTime(scale)) return json;
  return Array.isArray(json)
    ? (json as Json[]).map((each) => (each === null ? null : converted(each, "time")))
    : converted(json, "time");
}

function continuousScale(scale: Scale): JsonObject {
  const ends = scale.zoom ?? scale.limits;
  const [low = null, high = null] = ends ? (valuesOf(scale, ends.json) as Json[]) : [];
  const domain =
    low !== null && high !== null
      ? { domain: [low, high] }
      : { domain: { $data: `${scale.name}.span` }, domainMin: low ?? undefined, domainMax: high ?? undefined };
  const type = isTime(scale) ? "utc" : scale.transform === "log10" ? "log" : (scale.transform ?? "linear");
  return {
    type,
    ...(type === "linear" || type === "sqrt" ? { zero: false } : {}),
    nice: false,
    reverse: scale.reverse,
    ...domain,
  };
}

function labelling(figure: Figure, scale: Scale): JsonObject {
  const { format, breaks, kind } = scale;
  const own = mappedTo(figure, scale).filter(({ isSetting }) => !isSetting);
  const layers = figure.layers.filter(({ flipped }) => turned("y", flipped) === scale.name);
  const heights = layers.flatMap(({ height, position, stat, mapped }) =>
    position === "fill" ? [false] : height ? [height === "count" && stat !== "density" && !mapped.has("weight")] : [],
  );
  const shaded = figure.layers.filter(({ shade }) => shade && scale.name === "fill");
  const shades = shaded.map(({ shade, mapped }) => shade === "count" && !mapped.has("weight"));
  const isCounted = [...own.map(({ expr }) => isWhole(expr.type)), ...heights, ...shades];
  const isNumber = kind === "number";
  return {
    format,
    values: breaks && valuesOf(scale, breaks.json),
    tickMinStep: isNumber && isCounted.length && isCounted.every(Boolean) && !scale.transform ? 1 : undefined,
    labelExpr: format === undefined ? { $data: `${scale.name}.labels` } : undefined,
  };
}

/** The part of a position's definition that does not depend on the layer. `channel` is the axis in the picture. */
export function axisDefinition(figure: Figure, scale: Scale, channel: string): JsonObject {
  const angle = channel === "x" ? figure.theme.settings.xLabelAngle : undefined;
  const axis = { title: titleOf(figure, scale), zindex: 0, ...labelling(figure, scale) };
  const type = fieldType(scale);
  const isHidden = THEMES[figure.theme.name]!.hidesAxes;
  if (scale.kind === "discrete") {
    const domain = scale.freeBy ? undefined : { $data: `${scale.name}.domain` };
    return {
      type,
      bandPosition: 0.5,
      // As in ggplot2, the first category is at the bottom.
      scale: { type: "band", domain, paddingInner: 0, paddingOuter: 0.1, reverse: channel === "y" },
      axis: isHidden ? null : { ...axis, labelAngle: angle ?? (channel === "x" ? { $data: "labelAngle" } : 0) },
    };
  }
  const isBlank =
    !mappedTo(figure, scale).length &&
    !scale.includes &&
    !figure.layers.some(({ height, flipped }) => height && turned("y", flipped) === scale.name);
  const ticks = scale.transform === "log10" && !scale.breaks ? { values: { $data: `${scale.name}.ticks` } } : {};
  return {
    type,
    scale: { ...continuousScale(scale), padding: { $data: `${channel}.padding` } },
    axis:
      isBlank || isHidden
        ? null
        : { ...axis, labelAngle: angle, tickCount: { $data: `${channel}.tickCount` }, ...ticks },
  };
}

const RANGES: Readonly<Record<string, Json>> = {
  color: ["#132b43", "#56b1f7"],
  fill: ["#132b43", "#56b1f7"],
  alpha: [0.1, 1],
  size: [1, 6].map((size) => convert("pointArea", size)),
  linewidth: [0.5, 4].map((size) => convert("pixels", size)),
};

/** On a scale of time Vega takes only two colours from a scheme, and both from near its middle. */
const VIRIDIS_ENDS: JsonObject = { range: ["#440154", "#fde725"], interpolate: "hcl-long" };

function propertiesOf(scale: Scale): JsonObject | undefined {
  const { properties, kind, name } = scale;
  if (!properties?.scheme || kind === "number") return properties;
  return isTime(scale) ? VIRIDIS_ENDS : { scheme: { name: properties.scheme, extent: { $data: `${name}.extent` } } };
}

/** What the ends of a continuous scale look like. `as` converts a `$range` for the mark that shows it. */
export function rangeOf({ name, range }: Scale, as?: Conversion): Json | undefined {
  const [, usual] = AESTHETIC_RULES[name as Look] as readonly [Rule, Conversion?];
  const conversion = as ?? usual;
  return range && range.map((end) => (conversion ? converted(end, conversion) : end));
}

/** A key for a line is a stretch of it, long enough to show its dashes. */
const LINE_KEY: JsonObject = { symbolType: "stroke", symbolSize: 700, clipHeight: 14 };

/** What a legend's entries look like, where Vega-Lite's own choice would not resemble the marks. */
function keyOf({ layers }: Figure, scale: Scale): JsonObject {
  if (scale.name === "linetype") return LINE_KEY;
  const users = layers.filter(({ mapped }) => mapped.get("fill")?.scale === scale);
  if (!users.length || scale.kind !== "discrete" || users.some(({ geom }) => geom.drawing === "point")) return {};
  return { symbolType: "square", symbolSize: 200, symbolOpacity: users[0]!.settings.alpha ?? 1 };
}

export function legendDefinition(
  figure: Figure,
  scale: Scale,
  range = rangeOf(scale) ?? RANGES[scale.name],
): JsonObject {
  const { name } = scale;
  const properties = propertiesOf(scale);
  const isShown = figure.layers.some(
    ({ mapped, settings, shade }) =>
      settings.showLegend !== false &&
      ((shade && name === "fill") || [...mapped.values()].some((each) => each.scale === scale)),
  );
  const isDiscrete = scale.kind === "discrete";
  const isColor = name === "color" || name === "fill";
  const values = isDiscrete && scale.limits && !scale.breaks ? { values: scale.limits.json } : {};
  const levels = { domain: { $data: `${name}.domain` }, ...(properties ?? { range: { $data: `${name}.range` } }) };
  return {
    type: fieldType(scale),
    scale: isDiscrete
      ? { type: "ordinal", ...levels }
      : {
          ...continuousScale(scale),
          ...(isColor ? { interpolate: "lab" } : {}),
          ...(properties ?? { range }),
          clamp: true,
        },
    legend:
      isShown && figure.theme.settings.legendPosition !== "none"
        ? {
            title: titleOf(figure, scale),
            ...labelling(figure, scale),
            ...values,
            symbolOpacity: name === "alpha" ? undefined : 1,
            ...keyOf(figure, scale),
          }
        : null,
  };
}
