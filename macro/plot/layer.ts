// Reads one layer: its data, its mapping after inheritance, which way up it stands, and its statistic.
import type { StatName } from "../../runtime/contract/figure.js";
import { excerpt, fail, failSilently, type Span } from "../diagnostics/diagnostic.js";
import { suggest } from "../diagnostics/suggest.js";
import { isTemporal } from "../plan/types.js";
import { isCallOf, type Syntax } from "../read/syntax.js";
import { spliced } from "../resolve/expand.js";
import { expandIn } from "../resolve/expression.js";
import { type Frame, requireOrder } from "../resolve/frame.js";
import type { RowScope } from "../resolve/scope.js";
import { isContinuous, isEssential, isLook, isPlace, scaleOf, turned } from "./aesthetics.js";
import { type Given, isNullLiteral, type PartArguments } from "./arguments.js";
import { settingsOf } from "./layer-settings.js";
import { canResolve, type Pending, resolveAll, scopeOver } from "./mapping.js";
import type { Draft, Layer } from "./model.js";
import { type Geom, isReference, type PartUse } from "./part.js";
import { facetsFreeing } from "./parts/facets.js";
import { GEOM_COL } from "./parts/geoms.js";
import { positionOf } from "./positions.js";
import { settingTerm } from "./scales.js";

/** A layer before the scales are known. */
export interface OpenLayer extends Pick<
  Layer,
  "geom" | "stat" | "position" | "flipped" | "height" | "shade" | "settings"
> {
  readonly args: PartArguments;
  readonly rows: RowScope;
  /** By the aesthetic's own name, whichever way the layer stands. */
  readonly pending: ReadonlyMap<string, Pending>;
  /** The values of settings such as `$yintercept: [a, b]`. */
  readonly listed: ReadonlyMap<string, readonly Pending[]>;
}

/** What each statistic can give as a height. The first is its default. */
const HEIGHTS: Partial<Record<StatName, readonly string[]>> = {
  count: ["count", "prop"],
  bin: ["count", "density"],
  density: ["density", "count", "scaled"],
};

/** What each can give as a fill. */
const SHADES: Partial<Record<StatName, readonly string[]>> = { bin2d: ["count", "density"] };

/** A plot is resolved again for each chain that adds to it, and a source must bring its values only once. */
const ownData = new WeakMap<PartUse, Frame>();

function dataOf(args: PartArguments, data: Frame): Frame {
  const { context, use } = args;
  const source = args.settings.get("data");
  if (!source) return data;
  if (!ownData.has(use)) {
    ownData.set(
      use,
      args.own(() => context.grammar.source(context, source)),
    );
  }
  const frame = ownData.get(use)!;
  for (const { syntax } of args.mapping.values()) context.noteScope(syntax.span, frame.columns);
  return frame;
}

function mappingOf(args: PartArguments, geom: Geom, inherited: Draft["mapping"]): Map<string, Given> {
  const inherits = args.flag("inherit") ?? !isReference(geom);
  // An aesthetic that the layer cannot show still tells its groups apart.
  const isUsed = (name: string): boolean => args.part.aesthetics!.includes(name) || isLook(name);
  const merged = new Map([...(inherits ? inherited : []), ...args.mapping]);
  return new Map(
    [...merged].filter(([name, { syntax }]) => isUsed(name) && !isNullLiteral(syntax) && !args.settings.has(name)),
  );
}

/** Takes the likes of `y: afterStat(density)` out of the mapping, from the first of `aesthetics` that has one. */
function takeComputed(
  rows: RowScope,
  mapping: Map<string, Given>,
  aesthetics: readonly string[],
  values: readonly string[],
): string {
  for (const aesthetic of aesthetics) {
    const syntax = mapping.has(aesthetic) ? expandIn(rows, mapping.get(aesthetic)!.syntax) : undefined;
    if (!syntax || !isCallOf(syntax, "afterStat")) continue;
    const name = syntax.args.length === 1 ? excerpt(syntax.args[0]!.span) : "";
    if (!values.includes(name)) {
      fail(
        (syntax.args[0] ?? syntax).span,
        "`afterStat` takes the name of a value that this layer computes.",
        suggest(name, values, "values"),
      );
    }
    mapping.delete(aesthetic);
    return name;
  }
  return values[0]!;
}

/** Settings such as `$yintercept: 3`, which stand in for a mapping. */
function placedBySettings(args: PartArguments, geom: Geom): [string, Pending[]][] {
  const placing = [...args.settings].filter(([name]) => isEssential(name));
  return placing.map(([name, syntax]) => {
    const items: readonly Syntax[] =
      syntax.kind === "array" && isReference(geom) ? spliced(args.context, syntax.items, "literals") : [syntax];
    if (!items.length) fail(syntax.span, `\`$${name}\` needs at least one value.`);
    const what = `\`$${name}\` is a setting (to map a column, leave out the $), so it`;
    return [
      name,
      items.map((item) => ({ term: settingTerm(args, item, what), owner: args, title: name, isSetting: true })),
    ];
  });
}

function isFlipped({ flips, required }: Geom, pending: ReadonlyMap<string, Pending>): boolean {
  const [x, y] = [pending.get("x"), pending.get("y")];
  // How well a type suits the axis that bars stand on.
  const rank = (each?: Pending): number =>
    !each?.term.type ? 0 : isTemporal(each.term.type) ? 1 : isContinuous(each.term.type) ? 0 : 2;
  if (flips === "withoutX") return !x && y !== undefined;
  if (flips === "withXmin") {
    return !pending.has("ymin") && !pending.has("ymax") && (pending.has("xmin") || pending.has("xmax"));
  }
  return (
    flips === "discreteY" &&
    (y ? rank(y) > rank(x) && x !== undefined && rank(x) === 0 : x !== undefined && !required.includes("x"))
  );
}

function requireAesthetics(args: PartArguments, geom: Geom, flipped: boolean, has: (name: string) => boolean): void {
  const missing = geom.required.map((each) => turned(each, flipped)).filter((each) => !has(each));
  if (geom.drawing === "segment" && !has("xend") && !has("yend")) missing.push("xend", "yend");
  if (!missing.length) return;
  const { name, span } = args;
  const example = missing.map((each) => `${geom.drawing === "rule" ? "$" : ""}${each}: ...`).join(", ");
  const hint = `Write ${name}({ ${example} })${geom.drawing === "rule" ? "" : ", or map it in ggplot"}.`;
  const names = missing.map((each) => `\`${each}\``).join(" and ");
  fail(span, `\`${name}\` needs the aesthetic${missing.length > 1 ? "s" : ""} ${names}.`, hint);
}

function refuseSecondHeight({ args: { name, span }, geom, flipped, pending, height }: OpenLayer): void {
  const own = (aesthetic: string): string => turned(aesthetic, flipped);
  if (height && pending.has(own("y"))) {
    const instead = geom.stat === "count" ? "For bars as high as a column, use geomCol. " : "";
    fail(
      span,
      `\`${name}\` computes its own \`${own("y")}\`, so it takes only one of \`x\` and \`y\`.`,
      `${instead}To drop an inherited one, write \`${own("y")}: null\`.`,
    );
  }
}

/** Leaves out the places that the layer has no use for as it stands, and so must not lose rows by. */
function usedBy(geom: Geom, flipped: boolean, pending: ReadonlyMap<string, Pending>): Map<string, Pending> {
  const known = [...geom.required, ...geom.optional].map((name) => turned(name, flipped));
  return new Map([...pending].filter(([name]) => !isPlace(name) || known.includes(name)));
}

export function openLayer(args: PartArguments, draft: Draft, data: Frame): OpenLayer {
  const { context } = args;
  const geom = args.choice("stat", ["count", "identity"]) === "identity" ? GEOM_COL : args.part.geom!;
  const stat = args.choice("method", ["lm", "loess"]) === "lm" ? "lm" : (geom.stat ?? "identity");
  const rows = scopeOver(context, dataOf(args, data));
  const mapping = mappingOf(args, geom, draft.mapping);
  if (!geom.optional.includes("weight")) mapping.delete("weight");
  const height = HEIGHTS[stat] && takeComputed(rows, mapping, ["y", "x"], HEIGHTS[stat]);
  const computedFill = SHADES[stat] && takeComputed(rows, mapping, ["fill"], SHADES[stat]);
  const shade = mapping.has("fill") || args.settings.has("fill") ? undefined : computedFill;
  const placed = placedBySettings(args, geom);
  const isConstant = !mapping.size && stat === "identity";
  for (const [name, given] of draft.facets?.variables ?? []) {
    if (!isConstant && (!args.settings.has("data") || canResolve(rows, given))) mapping.set(name, given);
  }
  const placement = context.attempt(() => positionOf(args, geom));
  const settings = context.attempt(() => settingsOf(args, geom));
  const resolved = context.attempt(() =>
    resolveAll(rows, mapping, (name) => facetsFreeing(scaleOf(name) ?? "", draft)),
  );
  const has = (name: string): boolean => mapping.has(name) || args.settings.has(name);
  // Which way a layer stands can depend on types, but one that cannot flip is checked without them.
  if (args.isWhole && !resolved && (geom.flips ?? "ifAsked") === "ifAsked") requireAesthetics(args, geom, false, has);
  if (!args.isWhole || !resolved) return failSilently();
  const pending = new Map([...resolved, ...placed.map(([name, [first]]) => [name, first!] as const)]);
  const listed = new Map(placed.filter(([, values]) => values.length > 1));
  if (new Set([...listed.values()].map(({ length }) => length)).size > 1) {
    fail(args.span, "The lists of slopes and of intercepts must have the same length.");
  }
  if (listed.size && !isConstant) {
    fail(
      args.span,
      "A list of intercepts cannot go with a mapping.",
      "Give the layer $data, and map the intercept too.",
    );
  }
  const orientation = args.choice("orientation", ["x", "y"]);
  const flipped = orientation ? orientation === "y" : isFlipped(geom, pending);
  requireAesthetics(args, geom, flipped, has);
  if (!placement || !settings) return failSilently();
  const { position } = placement;
  const layer = {
    args,
    geom,
    stat,
    flipped,
    rows,
    pending,
    listed,
    height,
    shade,
    position,
    settings: { ...settings, ...placement.settings },
  };
  refuseSecondHeight(layer);
  if (geom.extent === "path") requireOrder(rows.frame, rows.frame.order, `\`${args.name}\``, args.span);
  return { ...layer, pending: usedBy(geom, flipped, pending) };
}

/** Where a layer computes numbers for this scale, if it does. */
export function computesFor(
  { height, shade, flipped, args, pending, geom }: OpenLayer,
  scale: string,
): Span | undefined {
  const computed: Record<string, unknown> = {
    [turned("x", flipped)]: geom.optional.includes("x") && !pending.has(scale),
    [turned("y", flipped)]: height,
    fill: shade,
  };
  return computed[scale] ? args.span : undefined;
}
