// The settings of a layer, other than those that say what it maps.
import type { Json } from "../../runtime/contract/figure.js";
import { AESTHETIC_RULES, type Conversion, type Rule } from "../../runtime/contract/plot-settings.js";
import { fail } from "../diagnostics/diagnostic.js";
import { real } from "../plan/build.js";
import type { Expr } from "../plan/expr.js";
import { REAL } from "../plan/types.js";
import type { PartArguments } from "./arguments.js";
import type { Scale } from "./model.js";
import type { Geom } from "./part.js";

import { settingTerm, valueOn } from "./scales.js";

const SETTINGS: Readonly<Record<string, readonly [Rule, Conversion?]>> = {
  ...AESTHETIC_RULES,
  width: ["size"],
  height: ["size"],
  seed: ["number"],
  bins: ["count"],
  binWidth: ["positive"],
  bw: ["positive"],
  adjust: ["positive"],
  n: ["points"],
  coef: ["size"],
  level: ["level"],
  span: ["span"],
  nudgeX: ["number"],
  nudgeY: ["number"],
  angle: ["number", "angle"],
  hjust: ["number", "align"],
  vjust: ["number", "baseline"],
  format: ["text"],
};

/** For bins in two dimensions, `$bins` and `$binWidth` take one number for both axes, or a list of two. */
function binsInBoth(args: PartArguments): Record<string, Json | undefined> {
  const pairOf = (name: string): (Json | undefined)[] => {
    const syntax = args.settings.get(name);
    const rule = SETTINGS[name]![0];
    if (syntax?.kind !== "array") return Array<Json | undefined>(2).fill(args.setting(name, rule));
    return args.pair(name, rule, "[x, y]")!;
  };
  const [[bins, yBins], [binWidth, yBinWidth]] = [pairOf("bins"), pairOf("binWidth")];
  return { bins, yBins, binWidth, yBinWidth };
}

export function settingsOf(args: PartArguments, { drawing, stat }: Geom): Record<string, Json | undefined> {
  const conversions: Record<string, Conversion | undefined> = drawing === "point" ? {} : { size: "pixels" };
  const paired = stat === "bin2d" ? binsInBoth(args) : {};
  const given = Object.entries(SETTINGS).filter(([name]) => args.settings.has(name) && !(name in paired));
  const values = args.context.all(given, ([name, [rule, as]]) => {
    const syntax = args.settings.get(name)!;
    // As with NA in ggplot2, null is no colour at all.
    const isClear = as === "color" && syntax.kind === "literal" && syntax.value === null;
    return [name, isClear ? "transparent" : args.setting(name, rule, conversions[name] ?? as)] as const;
  });
  return {
    ...Object.fromEntries(values),
    ...paired,
    ...Object.fromEntries(
      ["se", "trim", "outliers", "showLegend", "checkOverlap"].map((name) => [name, args.flag(name)]),
    ),
    dx: args.setting("hjust", "number", "pastSide"),
    dy: args.setting("vjust", "number", "pastTop"),
    closed: args.choice("closed", ["right", "left"]),
    scale: args.choice("scale", ["area", "count", "width"]),
    direction: args.choice("direction", ["hv", "vh", "mid"]),
  };
}

/** A numeric setting, for SQL. */
export const realOf = (setting: Json): Expr =>
  typeof setting === "number"
    ? real(setting)
    : { kind: "parameter", slot: (setting as { $slot: number }).$slot, type: REAL, nullable: false };

/** `$boundary` or `$center`: a place on the scale, or a time. */
export function binAnchor(args: PartArguments, scale: Scale): Expr | undefined {
  const [name, other] = ["boundary", "center"].filter((each) => args.settings.has(each));
  if (other) fail(args.span, "`$boundary` and `$center` both say where the bins lie.", "Give only one of them.");
  if (!name) return undefined;
  if (scale.kind === "number") return realOf(args.setting(name, "number")!);
  return valueOn(scale, args, settingTerm(args, args.settings.get(name)!, `\`$${name}\``));
}
