// Names the fields of the spec's data: ggplot2's names for what is computed, and their own for mapped columns.
import { BOX_FIELDS, GROUP_FIELD, LAYER_FIELD, rankField, type Variable } from "../../runtime/contract/figure.js";
import { misreadByVega } from "../../runtime/contract/plot-settings.js";
import { AXES, turned } from "./aesthetics.js";
import type { Figure, Layer } from "./model.js";
import { carriedBy, keysOf } from "./queries/index.js";

const BY_STAT = {
  identity: [],
  count: ["count", "prop", "y"],
  bin: ["count", "density", "x", "y"],
  density: ["x", "y", "density", "scaled", "count"],
  violin: ["y", "density"],
  boxplot: ["ymin", "lower", "middle", "upper", "ymax", "outliers", "count"],
  lm: ["x", "y", "ymin", "ymax"],
  smooth: ["x", "y", "ymin", "ymax"],
  bin2d: ["x", "y", "count", "density"],
};
const SIDES = ["xmin", "xmax", "ymin", "ymax"];
const BY_EXTENT = {
  point: [],
  path: [],
  line: [],
  wide: ["x", "xmin", "xmax"],
  tile: SIDES,
  bar: SIDES,
  area: ["ymin", "ymax"],
  panel: ["x", "y", "xend", "yend"],
};
const BY_POSITION = { identity: [], stack: ["y"], fill: ["y"], dodge: ["x"], jitter: AXES };

export interface Fields {
  readonly outputs: Readonly<Record<string, string>>;
  readonly variables: readonly Variable[];
}

function outputsOf({ stat, geom, position, settings, flipped, mapped }: Layer): Record<string, string> {
  const moved = geom.extent === "bar" || geom.extent === "area" ? [] : BY_POSITION[position];
  const nudged = AXES.filter((axis) => settings[`nudge${turned(axis, flipped).toUpperCase()}`] !== undefined);
  const names = [...BY_STAT[stat], ...BY_EXTENT[geom.extent], ...moved, ...nudged];
  // On an axis of categories, a place is a category and a distance from its middle.
  const isOffset = (name: string): boolean => mapped.get(name[0]!)?.scale?.kind === "discrete";
  return Object.fromEntries(names.map((name) => [name, turned(name, flipped) + (isOffset(name) ? "Offset" : "")]));
}

/** Vega reads dots, brackets, quotes and backslashes in a field's name as a path. */
const isPlain = (name: string): boolean => /^[\p{L}_][\p{L}\p{N}_ ]*$/u.test(name) && !misreadByVega(name);

const OWN_FIELDS = [
  GROUP_FIELD,
  LAYER_FIELD,
  ...Object.values(BOX_FIELDS),
  ...["wrap", "row", "column"].map(rankField),
];

export function fieldsOf({ scales }: Figure, layer: Layer): Fields {
  const outputs = outputsOf(layer);
  const isRaw = layer.stat === "identity";
  const shown = [...layer.mapped].filter(
    ([column, { edge }]) =>
      !edge && !column.endsWith("_order") && (isRaw || [...keysOf(layer), ...carriedBy(layer)].includes(column)),
  );
  const reserved = new Set([
    ...OWN_FIELDS,
    ...Object.values(outputs),
    ...(layer.stat === "boxplot" ? ["outlier"] : []),
  ]);
  const taken = new Set([...reserved, ...shown.flatMap(([, { name }]) => name ?? [])]);
  const claim = (wish: string): string => (taken.has(wish) ? claim(`${wish}_`) : (taken.add(wish), wish));
  const variables = shown.map(([column, { name, scale }]): Variable => {
    const own = name !== undefined && !reserved.has(name) && !(name in {}) ? [name] : [];
    // Vega-Lite makes one legend of those that share a field, and a symbol with a dashed outline shows neither look.
    const standsApart = column === "linetype" && scales.has("shape");
    const alias =
      own.length && isPlain(name!) && !standsApart
        ? []
        : [claim(name && reserved.has(name) ? name : turned(column, layer.flipped))];
    return { column, scale: scale?.name ?? "", fields: [...alias, ...own] };
  });
  return { outputs, variables };
}
