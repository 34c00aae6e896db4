import { fail, kindOf } from "../contract/errors.js";
import { type Figure, hasPlaceFor, type JsonObject, type PlotPlan } from "../contract/figure.js";
import { RULES } from "../contract/plot-settings.js";
import type { Database } from "../database/database.js";
import type { CallOptions } from "../database/options.js";
import { fetchLayers } from "./fetch.js";
import { fillHoles } from "./holes.js";
import { Plot } from "./plot.js";
import { Ruler } from "./ruler.js";
import { specOf } from "./spec.js";

/** `signal` and `timeout` hold for each of the plot's queries. */
export interface DrawOptions extends CallOptions {
  /** The most rows that one layer may fetch or draw: 100,000 by default. May be Infinity. */
  readonly maxRows?: number;
  /** Of all the panels together, in pixels, without axes, legends and titles. One panel is 480 by 320 by default. */
  readonly width?: number;
  readonly height?: number;
}

function requireFigure(figure: Figure): void {
  const chain =
    figure?.chain ??
    fail("BAD_VALUE", `\`draw\` takes a database, and then a chain that ends in a plot; got ${kindOf(figure)}.`);
  if (!chain.plot) {
    fail(
      "BAD_VALUE",
      `The chain at ${chain.at} has no plot to draw. End it with ggplot(...) and a layer, or get its rows with db.collect.`,
    );
  }
  for (const [slot, rule, label] of chain.rules) {
    const value = figure.values[slot];
    if (value !== null && !RULES[rule].holds(value)) fail("BAD_VALUE", `${label} must be ${RULES[rule].what}.`);
  }
}

function requireLimits({ scales }: PlotPlan): void {
  for (const [name, { kind, transform, limits = [], zoom = [], includes = [] }] of Object.entries(scales)) {
    if (
      kind !== "number" ||
      [...limits, ...zoom, ...includes.flat()].every((end) => end === null || hasPlaceFor(end as number, transform))
    ) {
      continue;
    }
    fail(
      "BAD_VALUE",
      `The limits of the ${name} scale must be finite${transform ? `, and within the domain of ${transform}` : ""}.`,
    );
  }
}

/**
 * Runs the queries of a chain that ends in a plot, and gives the plot.
 *
 * @example
 * const plot = await draw(db, chain(penguins, ggplot({ x: body_mass_g }), geomHistogram({ $binWidth: 250 })));
 * await plot.save("mass.svg");
 */
export async function draw(db: Pick<Database, "collect">, figure: Figure, options: DrawOptions = {}): Promise<Plot> {
  requireFigure(figure);
  if (typeof db?.collect !== "function") fail("BAD_VALUE", `\`draw\` takes a database first; got ${kindOf(db)}.`);
  const { maxRows, width, height, ...callOptions } = options;
  if (maxRows !== undefined && !(maxRows >= 0 && Math.floor(maxRows) === maxRows)) {
    fail("BAD_OPTION", "`maxRows` must be a whole number, 0 or more, or Infinity.");
  }
  if ([width, height].some((size) => size !== undefined && !RULES.positive.holds(size))) {
    fail("BAD_OPTION", "`width` and `height` must be numbers above 0.");
  }
  const { chain, values } = figure;
  const { template, ...unfilled } = chain.plot;
  const plan = { ...(fillHoles(unfilled, values) as PlotPlan), template: template as JsonObject };
  requireLimits(plan);
  const layers = new Map(
    [...plan.layers.entries()].filter(([, { conditions }]) => conditions.every((slot) => values[slot])),
  );
  const rulers = new Map(Object.entries(plan.scales).map(([name, scale]) => [name, new Ruler(scale)]));
  const fetched = await fetchLayers({ db, figure, layers, rulers, maxRows, options: callOptions });
  const { spec, warnings } = specOf({ plan, values, rulers, fetched, size: { width, height } });
  return new Plot(spec, warnings);
}
