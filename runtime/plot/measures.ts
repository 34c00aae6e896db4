// Which of a layer's values lie on which scale.
import { type Axis, hasPlaceFor, type LayerPlan } from "../contract/figure.js";
import type { Datum } from "./data.js";
import { axisOf } from "./fetch.js";
import type { Ruler } from "./ruler.js";

const UP = ["lower", "middle", "upper", "outliers"];

/** The axis of the upright layer that a computed value lies along, if any. */
export const axisAlong = (name: string): Axis | undefined =>
  UP.includes(name) ? "y" : (/^[xy]/.exec(name)?.[0] as Axis | undefined);

function computedOn(scale: string, layer: LayerPlan): string[] {
  if (scale === "fill" && layer.shade) return [layer.shade];
  // A line across the panel takes its ends from the others.
  if (layer.extent === "panel") return [];
  const hidden = layer.settings.se === false ? ["ymin", "ymax"] : [];
  return Object.keys(layer.outputs).filter((name) => {
    const axis = axisAlong(name);
    return axis && axisOf(layer, axis) === scale && !hidden.includes(name);
  });
}

/** The function that gives all that one row of a layer draws on a continuous scale. */
export function measuresOn(scale: string, ruler: Ruler, layer: LayerPlan): (datum: Datum) => number[] {
  const computed = computedOn(scale, layer);
  // A stacked bar is drawn from `ymin` to `ymax`, and not at its own `y`.
  const isReplaced = (column: string): boolean => computed.includes(column) || computed.includes(`${column}min`);
  const mapped = layer.variables.filter((each) => each.scale === scale && !isReplaced(each.column));
  // For the loess of 0.1.0, the rows hold the values as their scales have them.
  const restored = (value: number): number => (layer.stat === "loess" ? ruler.back(value) : value);
  return ({ at, cells, outliers = [] }) => {
    const measures = [
      ...computed.flatMap((name) => (name === "outliers" ? outliers : restored(at[name]!))),
      ...mapped.flatMap(({ column }) => ((cells[column] ?? null) === null ? [] : ruler.measure(cells[column]))),
    ];
    return measures.filter((measure) => hasPlaceFor(measure, ruler.plan.transform));
  };
}
