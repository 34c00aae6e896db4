// Lays panels out as ggplot2 does. Vega-Lite can free a scale only for each panel, has one title for wrapped panels, and
// draws no strips. So all facets become a grid whose cells each have their own axes, and expressions tell the cells apart.
import { type Axis, GREY_STRIP, LAYER_FIELD, rankField } from "../contract/figure.js";
import type { PanelAxis } from "./axes.js";
import { exactList } from "./expressions.js";
import type { Scene } from "./guides.js";
import { stripLayers } from "./strips.js";
import { type Channel, chartOf, encodingsIn, type Properties, type View } from "./views.js";

/** ggplot2's 5.5 points. */
const SPACING = 7;
const [ROW, COLUMN] = [rankField("row"), rankField("column")];

interface Config {
  readonly view: { readonly fill?: string; readonly stroke?: string | null };
  readonly axis: { readonly labelFontSize: number; readonly tickSize: number; readonly labelPadding: number };
}

/** Expressions about the cell that an axis is in. */
interface Cell {
  /** Its panel's number. */
  readonly panel: string;
  /** False for the cells after the last of the wrapped panels. */
  readonly isUsed: string;
  /** Whether it is at the bottom of its column, and at the left of its row. */
  readonly isOuter: Readonly<Record<Axis, string>>;
}

function cellOf({ layout: { panels, columns } }: Scene, owner = "parent"): Cell {
  const panel = `(${owner}.${ROW} * ${columns} + ${owner}.${COLUMN})`;
  const isUsed = `${panel} < ${panels.length}`;
  const isLowest = `${isUsed} && ${panel} >= ${panels.length - columns}`;
  return { panel, isUsed, isOuter: { x: isLowest, y: `${owner}.${COLUMN} == 0` } };
}

const definitionsOf = (view: View, channel: Axis): Channel[] =>
  encodingsIn(view).flatMap((encoding) => {
    const definition = encoding[channel] as Channel | undefined;
    return definition?.scale ? [definition] : [];
  });

function giveDomains(panel: View, axis: PanelAxis, scene: Scene): void {
  const domains = scene.layout.panels.map((_, i) => exactList(axis.domainIn(i)));
  const expr = `[${domains.join(", ")}][min(${cellOf(scene).panel}, ${domains.length - 1})]`;
  for (const definition of definitionsOf(panel, axis.channel)) {
    definition.scale!.domain = { expr };
    delete definition.sort;
  }
}

/** Leaves one axis, which has labels only in the cells where `isShown` holds, and gives its title. */
function settleAxis(panel: View, channel: Axis, isShown: string, isUsed: string, { axis: style }: Config): unknown {
  const [first = [], ...others] = panel
    .layer!.map((view) => definitionsOf(view, channel))
    .filter(({ length }) => length);
  for (const definition of others.flat()) definition.axis = null;
  const given = first[0]?.axis;
  if (!given) return null;
  const ifShown = (value: number): Properties => ({ expr: `${isShown} ? ${value} : 0` });
  const axis = {
    ...given,
    orient: channel === "x" ? "bottom" : "left",
    title: null,
    labelExpr: `${isShown} ? (${(given.labelExpr as string | undefined) ?? "datum.label"}) : ''`,
    labelFontSize: ifShown(style.labelFontSize),
    labelPadding: ifShown(style.labelPadding),
    tickSize: ifShown(style.tickSize),
    domainOpacity: ifShown(1),
    gridOpacity: { expr: `${isUsed} ? 1 : 0` },
  };
  for (const definition of first) definition.axis = axis;
  return given.title ?? null;
}

function stripsOf(spec: View, panel: View, scene: Scene, { axis: style }: Config): View[] {
  const { plan, layout, axes } = scene;
  const cell = cellOf(scene);
  const where = { wrap: cell.isUsed, column: `parent.${ROW} == 0`, row: `parent.${COLUMN} == ${layout.columns - 1}` };
  return plan.facets!.sides.flatMap(({ side, columns }) => {
    const channel = side === "row" ? "y" : "x";
    const isFree = Object.values(axes).some((axis) => axis.channel === channel && axis.ruler.plan.free);
    return stripLayers({
      channel,
      places: { x: definitionsOf(panel, "x")[0], y: definitionsOf(panel, "y")[0] },
      scaleName: `${spec.vconcat ? "concat_0_" : ""}${isFree ? "child_" : ""}${channel}`,
      length: scene.panel[channel],
      texts: layout.panels.map(({ key }) => columns.map((column) => String(key[column]))),
      panel: cell.panel,
      isShown: where[side],
      fontSize: style.labelFontSize,
      colors: plan.facets!.strip ?? GREY_STRIP,
    });
  });
}

/** Code from 0.1.0 has Vega fit its loess, which keeps only the fields that it groups by. */
function keepCellsInFits(panel: View): void {
  for (const step of panel.layer!.flatMap(({ transform = [] }) => transform)) {
    if (step.loess) step.groupby = [...new Set([...(step.groupby as string[]), ROW, COLUMN])];
  }
}

export function settleFacets(spec: View, scene: Scene): void {
  const chart = chartOf(spec);
  const panel = chart.spec!;
  for (const key of ["facet", "columns", "resolve"]) delete chart[key];
  const { layout, axes, plan, drawn } = scene;
  if (!drawn.some(({ data }) => data.length)) {
    // With no rows there is nothing to split by, and the chart is one empty panel.
    delete chart.spec;
    Object.assign(chart, panel);
    return;
  }
  const config = spec.config as Config;
  const cell = cellOf(scene);
  const isWrapped = plan.facets!.sides[0]!.side === "wrap";
  const titles: Properties = {};
  const scale: Properties = {};
  for (const axis of Object.values(axes)) {
    const { channel, ruler } = axis;
    if (ruler.plan.free) {
      giveDomains(panel, axis, scene);
      scale[channel] = "independent";
    }
    const isShown = ruler.plan.free && isWrapped ? cell.isUsed : cell.isOuter[channel];
    titles[channel] = settleAxis(panel, channel, isShown, cell.isUsed, config);
  }
  keepCellsInFits(panel);
  panel.layer!.push(...stripsOf(spec, panel, scene, config));
  const axis = { x: "independent", y: "independent" };
  panel.resolve = { axis };
  if (layout.panels.length < layout.rows * layout.columns) {
    const ifUsed = (color?: string | null): Properties => ({
      expr: `${cellOf(scene, "datum").isUsed} ? ${JSON.stringify(color ?? null)} : null`,
    });
    panel.view = { fill: ifUsed(config.view.fill), stroke: ifUsed(config.view.stroke) };
  }
  const side = (field: string, title: unknown, titleOrient: string): Properties => ({
    field,
    type: "ordinal",
    title,
    header: { labels: false, titleOrient, titlePadding: 4 },
  });
  const keyvals = Array.from({ length: layout.columns }, (_, column) => column);
  Object.assign(chart, {
    // Vega draws no axes in a cell that has no rows, so each such cell gets one that belongs to no layer.
    transform: [{ impute: LAYER_FIELD, value: -1, key: COLUMN, keyvals, groupby: [ROW] }],
    facet: { row: side(ROW, titles.y, "left"), column: side(COLUMN, titles.x, "bottom") },
    resolve: { scale, axis },
    spacing: SPACING,
    align: "each",
  });
}
