// The marks of labels, bare or in boxes.
import { BOX_FIELDS, type Json, type JsonObject } from "../../../runtime/contract/figure.js";
import { isTemporal } from "../../plan/types.js";
import type { Figure, Layer } from "../model.js";
import { rangeOf } from "./guides.js";
import { labelFormat, mark, type Pen, together, type Traits } from "./pen.js";

const FONT_SIZE = 11;
const FONT_SIZES = [8, 22];

/** The font sizes at the ends of the size scale, if the layer follows that. */
function fontSizes({ layers }: Figure, { mapped }: Layer): Json | undefined {
  const scale = mapped.get("size")?.scale;
  // Points and labels would share one scale, which cannot hold both areas and font sizes.
  const sizesPoints = layers.some((other) => other.geom.drawing === "point" && other.mapped.has("size"));
  if (!scale || scale.kind === "discrete" || sizesPoints) return undefined;
  return rangeOf(scale, "pixels") ?? FONT_SIZES;
}

function placement({ settings }: Layer): JsonObject {
  const { hjust: align = "center", vjust: baseline = "middle", angle, dx, dy } = settings;
  return { align, baseline, angle, dx, dy };
}

/** The runtime's `Lettering`. */
export const letteringOf = (figure: Figure, layer: Layer): JsonObject => ({
  ...placement(layer),
  size: layer.settings.size ?? FONT_SIZE,
  sizes: fontSizes(figure, layer),
  format: labelFormat(layer),
  isTime: isTemporal(layer.mapped.get("label")!.expr.type),
  isBoxed: layer.geom.drawing === "label",
  checksOverlap: layer.settings.checkOverlap,
});

function letters(pen: Pen): Traits {
  const { figure, layer } = pen;
  const sizes = fontSizes(figure, layer);
  return together(
    mark("text", { ...placement(layer), fontSize: layer.settings.size ?? FONT_SIZE }),
    pen.along("x"),
    pen.along("y"),
    pen.label,
    pen.look("color", "color", "color", "black"),
    sizes ? pen.look("size", "size", "fontSize", FONT_SIZE, sizes) : {},
    pen.tooltip(),
  );
}

export const text = (pen: Pen): Traits[] => [together(letters(pen), pen.look("alpha", "opacity", "opacity", 1))];

/** As in ggplot2, alpha fades only the inside of the box. */
export function boxedText(pen: Pen): Traits[] {
  const place = together(pen.along("x", "x", "x"), pen.along("y", "y", "y"));
  const sides = Object.entries(BOX_FIELDS).map(([channel, field]) => {
    const { expr: within = "0" } = (place.mark[`${channel}Offset`] ?? {}) as { expr?: string };
    return [`${channel}Offset`, { expr: `${within} + datum.${field}` }] as const;
  });
  const box = together(
    place,
    mark("rect", { ...Object.fromEntries(sides), cornerRadius: 3, strokeWidth: 0.7, filled: false, opacity: 1 }),
    pen.look("fill", "fill", "fill", "white"),
    pen.look("color", "color", "color", "black"),
    pen.look("alpha", "fillOpacity", "fillOpacity", 1),
    pen.tooltip(),
  );
  return [box, letters(pen)];
}
