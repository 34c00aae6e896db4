// From the rows of a plot's queries to its Vega-Lite spec.
import { type Axis, GROUP_FIELD, LAYER_FIELD, type PlotPlan, rankField } from "../contract/figure.js";
import type { Value } from "../contract/statement.js";
import { counted, type Datum, groupBy, type Stage } from "./data.js";
import { axisOf, type Fetched } from "./fetch.js";
import { guideValues, type Size } from "./guides.js";
import { fillHoles } from "./holes.js";
import { type Levels, levelsOf } from "./levels.js";
import { arranged, layoutOf } from "./panels.js";
import { positioned } from "./positions.js";
import { levelOf, type Ruler } from "./ruler.js";
import { withStatistic } from "./statistics.js";
import { keepLayers, settleFacets, type View } from "./views.js";

type Row = Record<string, unknown>;

const AXES: readonly Axis[] = ["x", "y"];
const AXIS_OF: Readonly<Record<string, Axis>> = { lower: "y", middle: "y", upper: "y" };
const axisAlong = (name: string): Axis | undefined => AXIS_OF[name] ?? (/^[xy]/.exec(name)?.[0] as Axis | undefined);

function rowOf(
  { cells, at, outliers, group }: Datum,
  stage: Stage,
  rulers: ReadonlyMap<string, Ruler>,
  levels: ReadonlyMap<string, Levels>,
): Row {
  const { variables, outputs, extent, stat } = stage.layer;
  const row: Row = {};
  for (const { column, scale, fields } of variables) {
    const ruler = rulers.get(scale);
    for (const field of fields) row[field] = ruler ? ruler.show(cells[column]) : levelOf(cells[column]);
    if (ruler?.plan.free && ruler.isDiscrete) row[rankField(scale)] = levels.get(scale)!.get(levelOf(cells[column]));
  }
  for (const [name, field] of Object.entries(outputs)) {
    const axis = axisAlong(name);
    row[field] =
      name === "outliers"
        ? outliers!.map((value) => stage.y.spell(value))
        : axis
          ? stage[axis].spell(at[name]!)
          : levelOf(at[name]);
  }
  if (["line", "path", "area"].includes(extent) || stat === "violin") row[GROUP_FIELD] = group;
  return row;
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
  const drawn = fetched.map((each) => {
    const { layer, index, leftOut, range, allow } = each;
    const warn = (message: string): void => void warnings.push(`${layer.label} ${message}`);
    if (leftOut) warn(`left out ${counted(leftOut, "row")} ${layer.leftOut}.`);
    const categories = levels.get(axisOf(layer, "x"));
    const placeOf = ({ cells, at }: Datum): number => categories?.get(levelOf(cells.x)) ?? at.x;
    const stage: Stage = {
      layer,
      x: rulers.get(axisOf(layer, "x"))!,
      y: rulers.get(axisOf(layer, "y"))!,
      range,
      placeOf,
      allow,
      warn,
    };
    const given = arranged(each, layout, levels);
    const homeless = each.rows.length - new Set(given.map(({ cells }) => cells)).size;
    if (homeless && !layer.constants) warn(`left out ${counted(homeless, "row")} that no panel is for.`);
    const dropped = varying(given, stage);
    for (const { column } of dropped) {
      warn(`cannot show \`${column}\`, which changes within a group. To group by it, map it to \`group\`.`);
    }
    const data = positioned(withStatistic(given, stage), stage);
    const rows = data.map((datum) => {
      const row = rowOf(datum, stage, rulers, levels);
      return plan.facets ? Object.assign(row, layout.panels[datum.panel]!.fields, { [LAYER_FIELD]: index }) : row;
    });
    const unshown = dropped.map(({ column, channels }) => ({
      channels,
      field: layer.variables.find((each) => each.column === column)!.fields[0]!,
    }));
    return { index, layer, rows, unshown };
  });

  const measures = (scale: string): number[] =>
    drawn.flatMap(({ layer, rows }) => {
      const computed = Object.entries(layer.outputs).filter(
        ([name]) =>
          layer.stat !== "loess" && AXES.some((axis) => axis === axisAlong(name) && axisOf(layer, axis) === scale),
      );
      const fields = [
        ...computed.map(([, field]) => field),
        ...layer.variables.flatMap((each) => (each.scale === scale ? each.fields : [])),
      ];
      return rows.flatMap((row) => fields.map((field) => Number(row[field])));
    });
  const holes = guideValues(plan, levels, layout, size, measures);
  for (const { index, rows } of drawn) holes.set(`rows.${index}`, rows);
  if (plan.facets) {
    holes.set(
      "rows",
      drawn.flatMap(({ rows }) => rows),
    );
  }

  const spec = fillHoles(plan.template, values, holes) as Row & View;
  keepLayers(spec, drawn);
  if (plan.facets) settleFacets(spec, layout);
  return { spec, warnings: [...new Set(warnings)] };
}
