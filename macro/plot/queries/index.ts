// The queries of a layer, as plans like any chain's.
import { EXTRA_VALUES, SPANNED_AXES } from "../../../runtime/contract/figure.js";
import { and, onlyIf, totalTest, TRUE } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { type ColumnType, INTEGER, REAL } from "../../plan/types.js";
import type { Frame } from "../../resolve/frame.js";
import { isEssential, isFacet, isLook, isPlace } from "../aesthetics.js";
import type { Figure, Layer, Mapped } from "../model.js";
import { fitsScale, onScale } from "./scale-space.js";
import { STATISTICS } from "./statistics.js";
import { Table } from "./table.js";

export interface LayerFrames {
  readonly survey?: Frame;
  readonly rows?: Frame;
}

/** The mapped values that a row cannot be drawn without. A null colour, in contrast, is grey. */
export function neededBy({ mapped, geom }: Layer): [string, Mapped][] {
  const isNeeded = (name: string, { scale }: Mapped): boolean =>
    isEssential(name) || ((name === "size" || name === "shape") && geom.extent === "point" && scale !== undefined);
  return [...mapped].filter(([name, each]) => isNeeded(name, each) && !each.edge);
}

export const keysOf = ({ mapped, groups, stat }: Layer): string[] => {
  const keys = [
    ...groups,
    ...[...mapped.keys()].filter(isFacet),
    ...(stat === "count" && !groups.includes("x") ? ["x"] : []),
  ];
  return [...keys, ...keys.map((name) => `${name}_order`).filter((name) => mapped.has(name))];
};

/** As in ggplot2, a statistic keeps a look that is no part of its groups only if each group has one value of it. */
export const carriedBy = (layer: Layer): string[] =>
  layer.stat === "identity"
    ? []
    : [...layer.mapped]
        .filter(([name, { scale }]) => isLook(name) && scale && !layer.groups.includes(name))
        .map(([name]) => name);

/** The scales that a statistic spreads over from end to end. */
const spannedScales = ({ layers }: Figure): unknown[] =>
  layers
    .flatMap(({ stat, mapped }) => (SPANNED_AXES[stat] ?? []).map((axis) => mapped.get(axis)!.scale!))
    .filter(({ freeBy }) => !freeBy);

function surveyOf(figure: Figure, layer: Layer, all: Table, conditions: readonly Expr[]): Frame | undefined {
  const spanned = spannedScales(figure);
  const whenKept = (x: Expr): Expr => (conditions.length ? onlyIf(and(conditions), x) : x);
  const entries: Record<string, Expr> = {};
  if (conditions.length) {
    entries.left_out = all.reduce("count", [onlyIf(totalTest("isNotTrue", and(conditions)), TRUE)]);
  }
  for (const [name, { scale }] of neededBy(layer)) {
    if (!spanned.includes(scale)) continue;
    const x = whenKept(onScale(all.get(name), scale!));
    [entries[`${name}_low`], entries[`${name}_high`]] = [all.reduce("min", [x]), all.reduce("max", [x])];
  }
  return Object.keys(entries).length ? all.summarize([], entries).frame : undefined;
}

/** `slots` is how many values the chain has. `draw` binds its own after them. */
export function framesOf(figure: Figure, layer: Layer, slots: number): LayerFrames {
  if (layer.constants) return {};
  const extra = (name: (typeof EXTRA_VALUES)[number], type: ColumnType): Expr => ({
    kind: "parameter",
    slot: slots + EXTRA_VALUES.indexOf(name),
    type,
    nullable: false,
  });
  const mapped = [...layer.mapped].filter(([, { edge }]) => !edge);
  const all = new Table({ ...layer.frame, columns: [], groups: [], plot: undefined }, layer.span).mutate(
    Object.fromEntries(mapped.map(([name, { expr }]) => [name, expr])),
  );
  const conditions = neededBy(layer).flatMap(([name, { scale }]) => fitsScale(all.get(name), scale, isPlace(name)));
  const bins = {
    x: { origin: extra("origin", REAL), width: extra("width", REAL) },
    y: { origin: extra("yOrigin", REAL), width: extra("yWidth", REAL) },
  };
  const rows = STATISTICS[layer.stat]({
    layer,
    rows: all.filter(conditions),
    keys: keysOf(layer),
    carried: carriedBy(layer),
    bins,
  });
  return { survey: surveyOf(figure, layer, all, conditions), rows: rows.head(extra("limit", INTEGER)).frame };
}
