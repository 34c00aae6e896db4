// From the rows of a plot's queries to its Vega-Lite spec.
import { GROUP_FIELD, LAYER_FIELD, type PlotPlan } from "../contract/figure.js";
import type { Value } from "../contract/statement.js";
import { type Axes, PanelAxis } from "./axes.js";
import { counted, type Datum, type Drawn, groupBy, type Stage } from "./data.js";
import { settleFacets } from "./facets.js";
import { axisOf, type Fetched } from "./fetch.js";
import { guideValues, panelSize, type Scene, type Size } from "./guides.js";
import { fillHoles } from "./holes.js";
import { lettered } from "./labels.js";
import { levelsOf } from "./levels.js";
import { axisAlong } from "./measures.js";
import { namedLevels } from "./palettes.js";
import { arranged, layoutOf } from "./panels.js";
import { positioned } from "./positions.js";
import { levelOf, type Ruler } from "./ruler.js";
import { acrossPanel } from "./slopes.js";
import { withStatistic } from "./statistics/index.js";
import { type DrawnLayer, keepLayers, type View } from "./views.js";

type Row = Record<string, unknown>;

function rowOf({ cells, at, outliers, group, box }: Datum, stage: Stage, rulers: ReadonlyMap<string, Ruler>): Row {
  const { variables, outputs, extent, stat } = stage.layer;
  const row: Row = { ...box };
  for (const { column, scale, fields } of variables) {
    const ruler = rulers.get(scale);
    for (const field of fields) row[field] = ruler ? ruler.show(cells[column]) : levelOf(cells[column]);
  }
  for (const [name, field] of Object.entries(outputs)) {
    const axis = axisAlong(name);
    if (name === "outliers") row[field] = outliers!.map((value) => stage.y.spell(value));
    else row[field] = axis ? stage[axis].spell(at[name]!) : levelOf(at[name]);
  }
  if (["line", "path", "area"].includes(extent) || stat === "violin") row[GROUP_FIELD] = group;
  return row;
}

function rowsOf({ index, stage, data }: Drawn, { plan, rulers, layout }: Scene): Row[] {
  return data.map((datum) => {
    const row = rowOf(datum, stage, rulers);
    return plan.facets ? Object.assign(row, layout.panels[datum.panel]!.fields, { [LAYER_FIELD]: index }) : row;
  });
}

/** The looks that change within a group, which a statistic of the group cannot show. */
function varying(data: readonly Datum[], { layer }: Stage): Stage["layer"]["carried"] {
  const wholes = groupBy(data, (datum) => (layer.stat === "count" ? datum : datum.group));
  return layer.carried.filter(({ column }) =>
    wholes.some((rows) =>
      rows.some(
        ({ cells }) =>
          Number(cells[`${column}_values`]) > 1 || levelOf(cells[column]) !== levelOf(rows[0]!.cells[column]),
      ),
    ),
  );
}

function stageOf({ layer, range, yRange, allow }: Fetched, axes: Axes, warnings: string[]): Stage {
  const across = axes[axisOf(layer, "x")];
  return {
    layer,
    x: across.ruler,
    y: axes[axisOf(layer, "y")].ruler,
    range,
    yRange,
    zoneOf: (panel) => across.zoneOf(panel),
    placeOf: ({ cells, at, panel }) => across.levelsIn(panel)?.get(levelOf(cells.x)) ?? at.x,
    allow,
    warn: (message) => void warnings.push(`${layer.label} ${message}`),
  };
}

/** Computes and places one layer, and warns of what it cannot show. */
function drawLayer({ index, layer, rows, leftOut }: Fetched, given: Datum[], stage: Stage): Drawn & DrawnLayer {
  const { warn } = stage;
  if (leftOut) warn(`left out ${counted(leftOut, "row")} ${layer.leftOut}.`);
  const homeless = rows.length - new Set(given.map(({ cells }) => cells)).size;
  if (homeless && !layer.constants) warn(`left out ${counted(homeless, "row")} that no panel is for.`);
  const unshown = varying(given, stage).map(({ column, channels }) => {
    warn(`cannot show \`${column}\`, which changes within a group. To group by it, map it to \`group\`.`);
    return { channels, field: layer.variables.find((each) => each.column === column)!.fields[0]! };
  });
  return { index, stage, unshown, data: positioned(withStatistic(given, stage), stage) };
}

/** The part of a layer that depends on the ranges of the axes, and so on all other layers. */
function fitted(each: Drawn, { axes, panel }: Pick<Scene, "axes" | "panel">): readonly Datum[] {
  const { extent, lettering } = each.stage.layer;
  if (extent === "panel") return each.data.flatMap((datum) => acrossPanel(datum, axes));
  return lettering ? lettered(each, axes, panel) : each.data;
}

function paletteWarnings({ plan, levels }: Scene): string[] {
  return [...levels].flatMap(([name, own]) => {
    const scale = plan.scales[name]!;
    const [colors = Infinity, count] = [scale.palette?.length, namedLevels(scale, [...own.keys()]).length];
    return count > colors
      ? [`The palette of \`${name}\` has ${colors} colours for ${count} levels. The rest are grey.`]
      : [];
  });
}

export interface SpecRequest {
  readonly plan: PlotPlan;
  readonly values: readonly Value[];
  readonly rulers: ReadonlyMap<string, Ruler>;
  readonly fetched: readonly Fetched[];
  readonly size: Size;
}

export function specOf({ plan, values, rulers, fetched, size }: SpecRequest): { spec: Row; warnings: string[] } {
  const warnings: string[] = [];
  const levels = levelsOf(plan.scales, fetched);
  const layout = layoutOf(plan.facets, fetched, levels);
  const axes = {
    x: new PanelAxis("x", rulers.get("x")!, plan, layout),
    y: new PanelAxis("y", rulers.get("y")!, plan, layout),
  };
  const panel = panelSize(layout, size);

  const given = fetched.map((each) => [each, arranged(each, layout, levels)] as const);
  for (const axis of Object.values(axes)) axis.findLevels(given);
  const placed = given.map(([each, data]) => drawLayer(each, data, stageOf(each, axes, warnings)));
  for (const axis of Object.values(axes)) axis.findSpans(placed);
  const drawn = placed.map((each) => ({ ...each, data: fitted(each, { axes, panel }) }));

  const scene: Scene = { plan, rulers, levels, layout, axes, drawn, panel };
  const holes = guideValues(scene);
  const rows = drawn.map((each) => rowsOf(each, scene));
  drawn.forEach(({ index }, i) => holes.set(`rows.${index}`, rows[i]));
  if (plan.facets) holes.set("rows", rows.flat());

  const spec = fillHoles(plan.template, values, holes) as View;
  keepLayers(spec, drawn);
  if (plan.facets) settleFacets(spec, scene);
  return { spec, warnings: [...new Set([...warnings, ...paletteWarnings(scene)])] };
}
