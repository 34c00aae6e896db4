// Runs a plot's queries: first the surveys, as one layer's bins depend on the range of all, and then the rows.
import { fail } from "../contract/errors.js";
import {
  type Axis,
  EXTRA_VALUES,
  type Figure,
  type LayerPlan,
  type LayerQueries,
  SPANNED_AXES,
} from "../contract/figure.js";
import type { Value } from "../contract/statement.js";
import type { Database } from "../database/database.js";
import type { CallOptions } from "../database/options.js";
import { binsOver, cellsOver } from "./bins.js";
import { type Cells, counted, greatest, least } from "./data.js";
import type { Ruler } from "./ruler.js";

export const MAX_ROWS = 100_000;
/** For code from 0.1.0, which leaves the curve to Vega. That takes time by the square of the rows. */
export const MAX_LOESS_ROWS = 10_000;

const INSTEAD: Readonly<Record<string, string>> = {
  identity: "Summarize or sample the rows first, with sliceSample for one",
  loess: 'Use $method: "lm", which the database computes',
  boxplot: "Leave its outliers out with $outliers: false",
  bin: "Use fewer or wider bins",
  bin2d: "Use fewer or wider bins",
};

export interface Fetched {
  /** Its place among the figure's layers. */
  readonly index: number;
  readonly layer: LayerPlan;
  readonly rows: readonly Cells[];
  readonly leftOut: number;
  readonly range?: readonly [number, number];
  readonly yRange?: readonly [number, number];
  readonly allow: (rows: number) => void;
}

export interface FetchRequest {
  readonly db: Pick<Database, "collect">;
  readonly figure: Figure;
  readonly layers: ReadonlyMap<number, LayerPlan>;
  readonly rulers: ReadonlyMap<string, Ruler>;
  readonly maxRows: number | undefined;
  readonly options: CallOptions;
}

export const axisOf = ({ flipped }: LayerPlan, axis: Axis): Axis => (flipped === (axis === "x") ? "y" : "x");

/** The places on an axis of the ends that a survey found, or of a layer's constants. */
function endsOn(axis: Axis, ruler: Ruler, layer: LayerPlan, survey: Cells): number[] {
  const own = (column: string): boolean => /^[xy]/.test(column) && axisOf(layer, column[0] as Axis) === axis;
  const found = Object.entries(survey).flatMap(([column, cell]) =>
    own(column) && cell !== null ? [cell as number] : [],
  );
  const given = (layer.constants ?? [])
    .flatMap((row) => Object.entries(row))
    .filter(([column, cell]) => own(column) && cell !== null);
  return [...found, ...given.map(([, cell]) => ruler.forward(ruler.measure(cell)))].filter(Number.isFinite);
}

export async function fetchLayers({ db, figure, layers, rulers, maxRows, options }: FetchRequest): Promise<Fetched[]> {
  const { chain, values } = figure;
  const run = (query: LayerQueries["rows"], extra: readonly Value[] = []): Promise<Cells[]> | undefined =>
    query && db.collect({ chain: query, values: [...values, ...extra] }, options);
  const surveys = new Map<number, Cells>();
  for (const index of layers.keys()) surveys.set(index, (await run(chain.queries[index]!.survey))?.[0] ?? {});

  /** The ends of one of the upright layer's axes, if its statistic spans that and all panels share it. */
  function rangeOf(layer: LayerPlan, upright: Axis): [number, number] | undefined {
    const axis = axisOf(layer, upright);
    const ruler = rulers.get(axis)!;
    if (!SPANNED_AXES[layer.stat]?.includes(upright) || ruler.plan.free) return undefined;
    const found = [...layers].flatMap(([index, each]) => endsOn(axis, ruler, each, surveys.get(index)!));
    const ends = [...found, ...ruler.included.map((measure) => ruler.forward(measure))];
    return ends.length ? ruler.range(least(ends), greatest(ends)) : [0, 0];
  }

  /** The values that a layer's query takes for its bins. */
  function binsOf(layer: LayerPlan, range?: [number, number], yRange?: [number, number]): object | undefined {
    const { stat, settings } = layer;
    if (stat !== "bin2d") return range && binsOver(range, settings, rulers.get(axisOf(layer, "x"))!);
    const up = yRange && cellsOver(yRange, settings, "y");
    return { ...(range && cellsOver(range, settings, "x")), ...(up && { yOrigin: up.origin, yWidth: up.width }) };
  }

  const fetched: Fetched[] = [];
  for (const [index, layer] of layers) {
    const most = maxRows ?? (layer.stat === "loess" ? MAX_LOESS_ROWS : MAX_ROWS);
    const allow = (rows: number): void => {
      if (rows <= most) return;
      const instead = INSTEAD[layer.stat] ?? "Map fewer different values";
      fail(
        "TOO_MANY_ROWS",
        `${layer.label} would draw more than ${counted(most, "row")}. ${instead}, or lift the limit: draw(db, figure, { maxRows: Infinity }).`,
      );
    };
    const [range, yRange] = [rangeOf(layer, "x"), rangeOf(layer, "y")];
    const limit = Math.min(most + 1, Number.MAX_SAFE_INTEGER);
    const extra = { limit, origin: 0, width: 1, yOrigin: 0, yWidth: 1, ...binsOf(layer, range, yRange) };
    const rows =
      layer.constants ??
      (await run(
        chain.queries[index]!.rows,
        EXTRA_VALUES.map((name) => extra[name]),
      ))!;
    allow(rows.length);
    fetched.push({ index, layer, rows, leftOut: Number(surveys.get(index)!.left_out ?? 0), range, yRange, allow });
  }
  return fetched;
}
