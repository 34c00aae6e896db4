// What the template's scales and axes need to know of the rows, and of the size of the picture.
import type { PlotPlan } from "../contract/figure.js";
import { AESTHETIC_RULES, type Look, plainText } from "../contract/plot-settings.js";
import { greatest, least } from "./data.js";
import type { Levels } from "./levels.js";
import { rangeOf } from "./palettes.js";
import type { Layout } from "./panels.js";

export interface Size {
  readonly width?: number;
  readonly height?: number;
}

/** ggplot2 leaves 5% of the range free at each end. */
const MARGIN = 0.05 / 1.1;
const PIXELS_PER_TICK = { x: 80, y: 55 };
const PIXELS_PER_LETTER = 6;

/** Powers of ten, with as many steps between them as it takes to have a few ticks. */
function logTicks(measures: readonly number[]): number[] | undefined {
  const positive = measures.filter((value) => value > 0 && value < Infinity);
  const [low, high] = [Math.log10(least(positive)), Math.log10(greatest(positive))];
  const decades = high - low;
  if (!(decades >= 0.8)) return undefined;
  const [steps, stride] = [decades > 3 ? [1] : decades > 1.5 ? [1, 3] : [1, 2, 5], Math.ceil(decades / 8)];
  const powers = Array.from({ length: Math.ceil(decades) + 3 }, (_, i) => Math.floor(low) - 1 + i).filter(
    (power) => power % stride === 0,
  );
  return powers.flatMap((power) => steps.map((step) => Number(`${step}e${power}`)));
}

/** JSON is an expression of Vega's, but for two characters that end a line there. */
const expressionOf = (texts: readonly string[]): string =>
  JSON.stringify(texts.map(plainText)).replace(/[\u2028\u2029]/g, " ");

/** `measures` gives all that is drawn along a scale. */
export function guideValues(
  plan: PlotPlan,
  levels: ReadonlyMap<string, Levels>,
  layout: Layout,
  size: Size,
  measures: (scale: string) => number[],
): Map<string, unknown> {
  const { columns, rows } = layout;
  const x = size.width ? size.width / columns : Math.max((columns > 1 ? 640 : 480) / columns, 110);
  const y = size.height ? size.height / rows : Math.max((rows > 1 ? 400 : columns > 1 ? 260 : 320) / rows, 90);
  const values = new Map<string, unknown>(Object.entries({ columns, width: Math.ceil(x), height: Math.ceil(y) }));
  for (const [axis, length] of [
    ["x", x],
    ["y", y],
  ] as const) {
    values.set(`${axis}.padding`, Math.round(length * MARGIN));
    values.set(`${axis}.tickCount`, Math.max(Math.round(length / PIXELS_PER_TICK[axis]), 3));
    const { transform, limits = [], zoom } = plan.scales[axis]!;
    if (transform === "log10") {
      values.set(`${axis}.ticks`, logTicks([...measures(axis), ...(zoom ?? limits).map(Number)]));
    }
  }
  // A year is no quantity, so a scale gets separators only if it reaches five digits.
  for (const [name, { kind }] of Object.entries(plan.scales)) {
    if (kind === "number" && !measures(name).some((value) => Math.abs(value) >= 10_000)) {
      values.set(`${name}.labels`, "replace(datum.label, ',', '')");
    }
  }
  for (const [side, labels] of layout.labels) values.set(`${side}.labels`, `${expressionOf(labels)}[datum.value]`);
  for (const [name, own] of levels) {
    values.set(`${name}.domain`, [...own.keys()]);
    if (name in AESTHETIC_RULES) {
      values.set(`${name}.range`, rangeOf(name as Look, plan.scales[name]!, [...own.keys()]));
    }
  }
  // Labels slant when they would run into one another.
  const labels = [...(levels.get(plan.coordFlip ? "y" : "x")?.keys() ?? [])].map((level) => String(level).length);
  const room = x / labels.length;
  return values.set("labelAngle", greatest(labels) * PIXELS_PER_LETTER <= room ? 0 : room < 16 ? 270 : 315);
}
