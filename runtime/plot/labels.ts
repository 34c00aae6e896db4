// How much room each label takes: for the box around it, and to leave out those that would overlap.
import { type Axis, BOX_FIELDS, type Lettering } from "../contract/figure.js";
import type { Axes } from "./axes.js";
import { type Datum, type Drawn, greatest, groupBy, least } from "./data.js";
import { axisOf } from "./fetch.js";
import { textWidth } from "./text-size.js";

interface Box {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

/** Of the font's size, between a label and its box. */
const PADDING = 0.35;
const BEFORE = { left: 0, center: 0.5, right: 1, top: 0, middle: 0.5, bottom: 1 };
const LONGEST: Readonly<Record<string, string>> = { B: "September", A: "Wednesday", b: "May", a: "Wed", Y: "0000" };

/** Text about as wide as what Vega makes of a value. */
function likeLabel(cell: unknown, { format, isTime }: Lettering): string {
  if (format === undefined) return String(cell);
  if (isTime) return format.replace(/%[-_0]?(.)/g, (_, code: string) => LONGEST[code] ?? "00");
  const [, digits = "6", trims, type] = /(?:\.(\d+))?(~)?([a-z%]?)$/.exec(format)!;
  const value = Number(cell) * (type === "%" ? 100 : 1);
  const count = Math.min(Number(digits), 20);
  const fixed = type === "d" ? 0 : count;
  const precision = ["f", "%", "d"].includes(type!)
    ? { minimumFractionDigits: trims ? 0 : fixed, maximumFractionDigits: fixed }
    : { maximumSignificantDigits: count || 1 };
  const notation = type === "s" ? "compact" : "standard";
  const number = value.toLocaleString("en", { ...precision, notation, useGrouping: format.includes(",") });
  return number + format.replace(/[^$%+]/g, "");
}

/** Around a label's place, before it is turned. */
function boxOf(text: string, size: number, { align, baseline, dx = 0, dy = 0, isBoxed }: Lettering): Box {
  const width = textWidth(text, size);
  const [left, top] = [dx - width * BEFORE[align], dy - size * BEFORE[baseline]];
  const padding = isBoxed ? PADDING * size : 0;
  return { left: left - padding, right: left + width + padding, top: top - padding, bottom: top + size + padding };
}

/** The box at a place in the panel. A layer's labels all have one angle, so with the panel turned back they are upright. */
function placed({ left, right, top, bottom }: Box, x: number, y: number, degrees: number): Box {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const [along, down] = [x * cos + y * sin, y * cos - x * sin];
  return { left: along + left, right: along + right, top: down + top, bottom: down + bottom };
}

/** Two labels that touch would read as one word. */
const GAP = 2;

const overlap = (a: Box, b: Box): boolean =>
  a.left < b.right + GAP && b.left < a.right + GAP && a.top < b.bottom && b.top < a.bottom;

function fontSizes(data: readonly Datum[], { size, sizes }: Lettering): (datum: Datum) => number {
  if (!sizes) return () => size;
  const values = data.map(({ cells }) => Number(cells.size));
  const [low, high] = [least(values), greatest(values)];
  return ({ cells }) =>
    sizes[0] + (sizes[1] - sizes[0]) * (high > low ? (Number(cells.size) - low) / (high - low) : 0.5);
}

/** A layer's labels with their boxes, and without any that would overlap an earlier one, if it asks for that. */
export function lettered(
  { stage: { layer }, data }: Drawn,
  axes: Axes,
  panel: Readonly<Record<Axis, number>>,
): Datum[] {
  const lettering = layer.lettering!;
  const sizeOf = fontSizes(data, lettering);
  const boxAround = (datum: Datum): Box => boxOf(likeLabel(datum.cells.label, lettering), sizeOf(datum), lettering);

  function inPanel(datum: Datum): Box {
    const pixels = { x: 0, y: 0 };
    for (const upright of ["x", "y"] as const) {
      const axis = axes[axisOf(layer, upright)];
      pixels[axis.channel] = axis.pixelOf(datum.panel, datum.cells[upright], datum.at[upright], panel[axis.channel]);
    }
    return placed(boxAround(datum), pixels.x, pixels.y, lettering.angle ?? 0);
  }

  function withRoom(labels: readonly Datum[]): Datum[] {
    const taken: Box[] = [];
    return labels.filter((datum) => {
      const box = inPanel(datum);
      const isFree = !taken.some((other) => overlap(box, other));
      if (isFree) taken.push(box);
      return isFree;
    });
  }

  const shown = lettering.checksOverlap ? groupBy(data, (datum) => datum.panel).flatMap(withRoom) : [...data];
  if (!lettering.isBoxed) return shown;
  return shown.map((datum) => {
    const { left, right, top, bottom } = boxAround(datum);
    const sides = { [BOX_FIELDS.x]: left, [BOX_FIELDS.x2]: right, [BOX_FIELDS.y]: top, [BOX_FIELDS.y2]: bottom };
    return { ...datum, box: sides };
  });
}
