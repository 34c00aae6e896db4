// What the template's scales and axes need to know of the rows, and of the size of the picture.
import { fail, kindOf } from "../contract/errors.js";
import type { Axis, Level, PlotPlan, ScalePlan } from "../contract/figure.js";
import { AESTHETIC_RULES, type Look } from "../contract/plot-settings.js";
import { type Axes, marginOf, type PanelAxis } from "./axes.js";
import { type Drawn, greatest, least } from "./data.js";
import { exactList, expressionOf } from "./expressions.js";
import { givenTo, type Levels } from "./levels.js";
import { measuresOn } from "./measures.js";
import { rangeOf } from "./palettes.js";
import type { Layout } from "./panels.js";
import type { Ruler } from "./ruler.js";
import { textWidth } from "./text-size.js";

export interface Size {
  readonly width?: number;
  readonly height?: number;
}

/** All that is known of a plot once its layers are computed. */
export interface Scene {
  readonly plan: PlotPlan;
  readonly rulers: ReadonlyMap<string, Ruler>;
  readonly levels: ReadonlyMap<string, Levels>;
  readonly layout: Layout;
  readonly axes: Axes;
  readonly drawn: readonly Drawn[];
  /** The size of one panel, in pixels. */
  readonly panel: Readonly<Record<Axis, number>>;
}

const PIXELS_PER_TICK = { x: 80, y: 55 };
/** The size of an axis's labels, unless a theme sets another, and the least gap between two. */
const FONT_SIZE = 11;
const LABEL_GAP = 3;

export function panelSize({ columns, rows }: Layout, { width, height }: Size): Record<Axis, number> {
  const oneRow = columns > 1 ? 260 : 320;
  const x = width ? width / columns : Math.max((columns > 1 ? 640 : 480) / columns, 110);
  const y = height ? height / rows : Math.max((rows > 1 ? 400 : oneRow) / rows, 90);
  return { x: Math.ceil(x), y: Math.ceil(y) };
}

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

const WHOLE_SPELLINGS: Readonly<Record<string, string>> = {
  number: "format(datum.value, ',.15~r')",
  date: "utcFormat(datum.value, '%Y-%m-%d')",
  timestamp: "utcFormat(datum.value, '%Y-%m-%d %H:%M:%S')",
};

/** The expression for a tick's label. `lone` are the values that have a whole axis or legend to themselves. */
function tickLabels(ruler: Ruler, measures: readonly number[], lone: readonly number[]): string | undefined {
  const { kind } = ruler.plan;
  const ticks = expressionOf([...new Set(lone)].map((value) => ruler.forVega(value)));
  // Vega takes a label's precision from the gap between two ticks.
  const label = lone.length
    ? `indexof(${ticks}, +datum.value) < 0 ? datum.label : ${WHOLE_SPELLINGS[kind]}`
    : undefined;
  // A year is no quantity, so a scale gets separators only if it reaches five digits.
  const isSmall = kind === "number" && measures.every((value) => Math.abs(value) < 10_000);
  return isSmall ? `replace(${label ?? "datum.label"}, ',', '')` : label;
}

/** What each level is shown as, if `$labels` says. */
function namesOf(name: string, { names, breaks, limits }: ScalePlan, levels: Levels): Map<Level, string> {
  const shown = breaks ?? limits ?? [...levels.keys()];
  const given = names === undefined ? [] : givenTo(shown, names, `\`$labels\` of the ${name} scale`);
  const stray = given.find((each) => each !== undefined && typeof each !== "string");
  if (stray !== undefined) fail("BAD_VALUE", `Each of \`$labels\` must be text; got ${kindOf(stray)}.`);
  return new Map(shown.flatMap((level, i) => (given[i] === undefined ? [] : [[level, given[i] as string]])));
}

function levelLabels(names: ReadonlyMap<Level, string>): string {
  const position = `indexof(${exactList([...names.keys()])}, datum.value)`;
  return `${position} < 0 ? datum.label : split(${expressionOf([...names.values()])}[${position}], '\\n')`;
}

/** Labels slant when they would run into one another. */
function labelAngle(axis: PanelAxis, { layout, levels, panel }: Scene): number {
  const all = levels.get(axis.name);
  if (!all) return 0;
  const names = namesOf(axis.name, axis.ruler.plan, all);
  const widthOf = (level: Level): number =>
    greatest((names.get(level) ?? String(level)).split("\n").map((line) => textWidth(line, FONT_SIZE)));
  const angles = [...new Set(layout.panels.map((_, i) => axis.levelsIn(i)!))].map((own) => {
    const room = panel.x / own.size;
    const widths = [...own.keys()].map(widthOf);
    if (widths.every((width, i) => !i || (width + widths[i - 1]!) / 2 + LABEL_GAP <= room)) return 360;
    return room < 16 ? 270 : 315;
  });
  return Math.min(360, ...angles) % 360;
}

function continuousValues(name: string, ruler: Ruler, { plan, axes, layout, drawn }: Scene): Record<string, unknown> {
  const { transform, limits = [], zoom, free, includes } = ruler.plan;
  const found = drawn.flatMap(({ stage, data }) => data.flatMap(measuresOn(name, ruler, stage.layer)));
  const measures = [...found, ...ruler.included];
  const axis = name === "x" || name === "y" ? axes[name] : undefined;
  const spans = axis ? layout.panels.map((_, i) => axis.spanIn(i)) : [[least(measures), greatest(measures)]];
  const lone = spans.flatMap(([low, high]) => (low === high ? [low!] : []));
  // Vega finds the ends by itself, unless they are not those of what it is given to draw.
  const isOurs = axis && plan.layers.some(({ extent, lettering }) => extent === "panel" || lettering?.checksOverlap);
  const isFixed = !(free && plan.facets) && (isOurs || includes) && (axis || measures.length);
  return {
    span: isFixed ? spans[0]?.map((end) => ruler.forVega(end)) : undefined,
    labels: tickLabels(ruler, measures, lone),
    ticks: transform === "log10" ? logTicks([...measures, ...(zoom ?? limits).map(Number)]) : undefined,
  };
}

function discreteValues(name: string, plan: ScalePlan, levels: Levels): Record<string, unknown> {
  const domain = [...levels.keys()];
  // Vega leaves out both ends of a scheme of colours, so it is given one that reaches a step further.
  const step = 1 / Math.max(domain.length - 1, 1);
  return {
    domain,
    extent: domain.length > 1 ? [-step, 1 + step] : [-1, 1],
    range: name in AESTHETIC_RULES ? rangeOf(name as Look, plan, domain) : undefined,
    labels: plan.names === undefined ? undefined : levelLabels(namesOf(name, plan, levels)),
  };
}

/** What goes in each of the template's holes, other than the rows. */
export function guideValues(scene: Scene): Map<string, unknown> {
  const { plan, rulers, levels, axes, panel } = scene;
  const across = axes[plan.coordFlip ? "y" : "x"];
  const values = new Map<string, unknown>(
    Object.entries({ width: panel.x, height: panel.y, labelAngle: labelAngle(across, scene) }),
  );
  for (const channel of ["x", "y"] as const) {
    values.set(`${channel}.padding`, marginOf(panel[channel]));
    values.set(`${channel}.tickCount`, Math.max(Math.round(panel[channel] / PIXELS_PER_TICK[channel]), 3));
  }
  for (const [name, ruler] of rulers) {
    const own = ruler.isDiscrete
      ? discreteValues(name, ruler.plan, levels.get(name)!)
      : continuousValues(name, ruler, scene);
    for (const [key, value] of Object.entries(own)) values.set(`${name}.${key}`, value);
  }
  return values;
}
