// What each panel shows along x and along y, and where that is in pixels.
import type { Axis, PlotPlan } from "../contract/figure.js";
import { type Cells, type Datum, type Drawn, greatest, least } from "./data.js";
import type { Fetched } from "./fetch.js";
import { type Levels, levelsAmong } from "./levels.js";
import { measuresOn } from "./measures.js";
import type { Layout } from "./panels.js";
import { levelOf, type Ruler } from "./ruler.js";

export type Span = readonly [low: number, high: number];

/** ggplot2 leaves 5% of the range free at each end. */
export const MARGIN = 0.05;
/** What that is of a panel's length. */
export const marginOf = (length: number): number => Math.round((length * MARGIN) / (1 + 2 * MARGIN));
/** Of a category's width, at each end of an axis. */
const OUTER_PADDING = 0.1;

/** One axis of all panels. The panels that share its range or its levels are a zone. */
export class PanelAxis {
  /** Its direction in the picture. */
  readonly channel: Axis;
  private readonly levels = new Map<number, Levels>();
  private readonly found = new Map<number, Span>();

  constructor(
    readonly name: Axis,
    readonly ruler: Ruler,
    private readonly plan: PlotPlan,
    private readonly layout: Layout,
  ) {
    this.channel = Boolean(plan.coordFlip) === (name === "x") ? "y" : "x";
  }

  zoneOf(panel: number): number {
    if (!this.ruler.plan.free || !this.plan.facets) return 0;
    if (this.plan.facets.sides[0]!.side === "wrap") return panel;
    return this.channel === "x" ? panel % this.layout.columns : Math.floor(panel / this.layout.columns);
  }

  /** Finds each zone's categories, from each layer's rows with their panels. */
  findLevels(layers: readonly (readonly [Fetched, readonly Datum[]])[]): void {
    if (!this.ruler.isDiscrete) return;
    const zones = new Set([0, ...this.layout.panels.map((_, panel) => this.zoneOf(panel))]);
    const within = new Map(
      [...zones].map((zone) => [zone, layers.map(([{ layer }]) => ({ layer, rows: [] as Cells[] }))]),
    );
    layers.forEach(([, data], i) => {
      for (const { panel, cells } of data) within.get(this.zoneOf(panel))![i]!.rows.push(cells);
    });
    for (const [zone, own] of within) this.levels.set(zone, levelsAmong(this.name, this.ruler.plan, own));
  }

  levelsIn(panel: number): Levels | undefined {
    return this.levels.get(this.zoneOf(panel));
  }

  /** Finds each zone's range, from all that is drawn in it. */
  findSpans(drawn: readonly Drawn[]): void {
    if (this.ruler.isDiscrete) return;
    for (const { stage, data } of drawn) {
      const measuresOf = measuresOn(this.name, this.ruler, stage.layer);
      for (const datum of data) {
        const zone = this.zoneOf(datum.panel);
        const measures = [...measuresOf(datum), ...(this.found.get(zone) ?? [])];
        if (measures.length) this.found.set(zone, [least(measures), greatest(measures)]);
      }
    }
  }

  /** The measures at a panel's two ends, without the margins. They fall if its limits do. */
  spanIn(panel: number): Span {
    const { ruler } = this;
    const measures = [...(this.found.get(this.zoneOf(panel)) ?? []), ...ruler.included];
    const own = measures.length ? [least(measures), greatest(measures)] : [ruler.back(0), ruler.back(1)];
    const given = ruler.plan.zoom ?? ruler.plan.limits;
    const [low, high] = own.map((end, i) => ((given?.[i] ?? null) === null ? end : ruler.measure(given![i])));
    // A slope needs some room to show in.
    const isTooNarrow = low === high && this.plan.layers.some(({ extent }) => extent === "panel");
    return isTooNarrow ? [ruler.moved(low!, -0.5), ruler.moved(high!, 0.5)] : [low!, high!];
  }

  /** What Vega's scale takes for a panel. */
  domainIn(panel: number): unknown[] {
    const levels = this.levelsIn(panel);
    return levels ? [...levels.keys()] : this.spanIn(panel).map((end) => this.ruler.forVega(end));
  }

  /** How far a place is from the left or the top of its panel. On an axis of categories, `measure` is an offset. */
  pixelOf(panel: number, cell: unknown, measure: number, length: number): number {
    const { ruler } = this;
    const levels = this.levelsIn(panel);
    let share: number;
    if (levels) {
      share = (OUTER_PADDING + levels.get(levelOf(cell))! + 0.5 + measure) / (levels.size + 2 * OUTER_PADDING);
    } else {
      const [low, high] = this.spanIn(panel).map((end) => ruler.forward(end)) as [number, number];
      const within = low === high ? 0.5 : (ruler.forward(measure) - low) / (high - low);
      share = (MARGIN + within) / (1 + 2 * MARGIN);
    }
    const runsBackwards = Boolean(ruler.plan.reverse) !== (this.channel === "y");
    return length * (runsBackwards ? 1 - share : share);
  }
}

export type Axes = Readonly<Record<Axis, PanelAxis>>;
