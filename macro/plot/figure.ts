// Resolves a plot's parts into a figure: its layers, and the scales that they share.
import type { JsonObject } from "../../runtime/contract/figure.js";
import { fail, failSilently } from "../diagnostics/diagnostic.js";
import type { Expr } from "../plan/expr.js";
import { REAL, TEXT } from "../plan/types.js";
import { isCallOf } from "../read/syntax.js";
import type { Context } from "../resolve/context.js";
import { expectNumber, expectReal, wrongType } from "../resolve/expect.js";
import { expandIn } from "../resolve/expression.js";
import { checkArguments } from "../resolve/signature.js";
import { AXES, isContinuous, isLook, LINE_TERMS, scaleOf, turned } from "./aesthetics.js";
import { type Given, isNullLiteral, PartArguments } from "./arguments.js";
import { computesFor, openLayer, type OpenLayer } from "./layer.js";
import { binAnchor } from "./layer-settings.js";
import { type Pending, resolveAll, scopeOver } from "./mapping.js";
import type { Draft, Figure, Layer, Mapped, Plot, Scale } from "./model.js";
import { facetsFreeing } from "./parts/facets.js";
import { jsonOf, resolveScale, valueOn } from "./scales.js";

function readPart(context: Context, { data }: Plot, use: Plot["uses"][number], draft: Draft): boolean {
  const args = new PartArguments(context, use, data, draft.rules);
  const { part, name, positional, span } = args;
  if (positional[0] && part.usage.endsWith("(...entries)")) {
    const rows = part.geom ? " For rows of its own, give it $data." : "";
    fail(positional[0].span, `\`${name}\` takes an object.`, `Write ${name}({ x: ... }).${rows}`);
  }
  checkArguments(part, name, positional, span);
  use.part.read(args, draft);
  return args.isWhole;
}

/** The mapping of `ggplot` and the facets must suit the plot's data, also if no layer uses them. */
function sharedMappings(context: Context, { data }: Plot, { mapping, facets }: Draft): Map<string, Pending> {
  const rows = scopeOver(context, data);
  const isOwn = ([, { syntax }]: [string, Given]): boolean =>
    !isNullLiteral(syntax) && !isCallOf(expandIn(rows, syntax), "afterStat");
  return resolveAll(rows, new Map([...[...mapping].filter(isOwn), ...(facets?.variables ?? [])]));
}

/** A layer that cannot show an inherited look, as a line cannot show a fill, puts nothing on its scale. */
const shows = ({ args }: OpenLayer, name: string): boolean => !isLook(name) || args.part.aesthetics!.includes(name);

/** The size of a line is its width. */
const scaleFor = ({ geom }: OpenLayer, name: string): string | undefined =>
  name === "size" && geom.optional.includes("linewidth") ? "linewidth" : scaleOf(name);

function resolveScales(context: Context, draft: Draft, layers: readonly OpenLayer[]): Map<string, Scale> {
  const mapped = new Map<string, Pending[]>(AXES.map((axis) => [axis, []]));
  if (layers.some(({ shade }) => shade)) mapped.set("fill", []);
  for (const layer of layers) {
    for (const [name, pending] of layer.pending) {
      const scale = shows(layer, name) && scaleFor(layer, name);
      if (scale && !edgeOf(name, pending)) mapped.set(scale, [...(mapped.get(scale) ?? []), pending]);
    }
  }
  const scales = context.all([...mapped], ([name, each]) => {
    const counts = layers.map((layer) => computesFor(layer, name)).find(Boolean);
    const includes = draft.includes.get(name);
    const isUnused = !each.length && !counts && !includes;
    return {
      ...resolveScale(name, each, counts, isUnused ? undefined : draft.scales.get(name), includes),
      freeBy: facetsFreeing(name, draft),
    };
  });
  return new Map(scales.map((scale) => [scale.name, scale]));
}

const edgeOf = (name: string, { term }: Pending): 1 | -1 | undefined =>
  !/^[xy](min|max|end)$/.test(name)
    ? undefined
    : term.literal === Infinity
      ? 1
      : term.literal === -Infinity
        ? -1
        : undefined;

function settle(name: string, { term, owner }: Pending, scale: Scale | undefined): Expr {
  if (scale) return valueOn(scale, owner, term);
  if (LINE_TERMS.includes(name)) return owner.own(() => expectReal(term, name));
  return owner.own(() => (name === "weight" ? expectNumber(term, name) : term.as(term.type ?? TEXT)));
}

/** As in ggplot2: `group` if it is mapped, and otherwise every aesthetic that shows categories. */
function groupsOf({ geom, stat }: OpenLayer, mapped: ReadonlyMap<string, Mapped>): string[] {
  // ggplot2 would give each category along x a line of its own, which has one point and so draws nothing.
  const joinsAcross = ["line", "path", "area"].includes(geom.extent) || stat === "count";
  const isKey = (name: string): boolean => (name === "x" && !joinsAcross ? true : !mapped.has("group") && isLook(name));
  const categories = [...mapped]
    .filter(([name, { expr }]) => isKey(name) && !isContinuous(expr.type))
    .map(([name]) => name);
  return mapped.has("group") ? ["group", ...categories] : categories;
}

function closeLayer(open: OpenLayer, scales: ReadonlyMap<string, Scale>): Layer {
  const { args, geom, stat, flipped, rows, pending, listed, height, shade, position, settings } = open;
  const mapped = new Map<string, Mapped>();
  for (const [name, each] of pending) {
    const { term, title, order, isSetting } = each;
    const edge = edgeOf(name, each);
    const scale = shows(open, name) ? scales.get(scaleFor(open, name)!) : undefined;
    const expr = edge ? term.as(REAL) : settle(name, each, scale);
    const upright = turned(name, flipped);
    if (geom.continuous?.includes(upright) && !isContinuous(expr.type)) {
      const hint = stat === "bin" ? "To count categories, use geomBar." : undefined;
      wrongType({ span: term.span, type: expr.type }, args.name, `numbers or dates for \`${name}\``, hint);
    }
    if (!scale && isLook(name) && isContinuous(expr.type)) continue;
    mapped.set(upright, { expr, span: term.span, scale, title, name: each.name, isSetting, edge });
    if (order) mapped.set(`${upright}_order`, { expr: order, span: term.span, title });
  }

  const along = mapped.get("y");
  if ((position === "stack" || position === "fill") && along && along.scale!.kind !== "number") {
    wrongType({ span: along.span, type: along.expr.type }, args.name, "numbers to stack");
  }
  const isConstant = stat === "identity" && [...mapped.values()].every(({ isSetting }) => isSetting);
  const first: JsonObject = Object.fromEntries(
    [...mapped].map(([name, { expr, edge }]) => [name, edge ? null : jsonOf(expr)]),
  );
  const [[, ...more] = []] = listed.values();
  const others = more.map((_, i): JsonObject => {
    const own = [...listed].map(([name, values]) => [
      name,
      jsonOf(settle(name, values[i + 1]!, mapped.get(name)!.scale)),
    ]);
    return { ...first, ...(Object.fromEntries(own) as JsonObject) };
  });
  if (geom.drawing === "slope" && AXES.some((axis) => scales.get(axis)!.kind === "discrete")) {
    fail(
      args.span,
      "`geomAbline` needs numbers or dates on both axes.",
      "Across categories, use geomHline or geomVline.",
    );
  }
  return {
    span: args.span,
    geom,
    stat,
    position,
    flipped,
    frame: rows.frame,
    mapped,
    groups: groupsOf(open, mapped),
    height,
    shade,
    settings: { ...settings, centers: args.settings.has("center") || undefined },
    boundary: stat === "bin" ? binAnchor(args, mapped.get("x")!.scale!) : undefined,
    constants: isConstant ? [first, ...others] : undefined,
    guard: args.use.guard,
  };
}

/** The panels come from the layers that have the facets' columns. */
function facetsOver(layers: readonly Layer[], { facets }: Draft): Draft["facets"] {
  if (!facets || layers.every(({ constants }) => constants)) return undefined;
  for (const columns of facets.sides.values()) {
    if (layers.some(({ mapped }) => columns.every((column) => mapped.has(column)))) continue;
    fail(facets.variables.get(columns[0]!)!.syntax.span, "No layer's data has the columns to split the plot by.");
  }
  return facets;
}

/** An inherited mapping is resolved for each layer, and an editor wants each mention once. */
function dropRepeatedReferences({ analysis: { references } }: Context): void {
  const unique = new Map(references.map((each) => [`${each.span.start} ${each.span.end} ${each.column.id}`, each]));
  references.splice(0, references.length, ...unique.values());
}

export function resolveFigure(context: Context, plot: Plot): Figure {
  const draft: Draft = {
    mapping: new Map(),
    layers: [],
    scales: new Map(),
    includes: new Map(),
    labels: new Map(),
    rules: [],
    theme: { name: "themeGray", settings: {} },
  };
  const { failures } = context;
  let isMappingKnown = true;
  for (const use of plot.uses) {
    const isRead = context.attempt(() => readPart(context, plot, use, draft));
    if (!isRead && use.part.aesthetics && !use.part.geom) isMappingKnown = false;
  }
  const shared = context.attempt(() => sharedMappings(context, plot, draft));
  const opened = draft.layers.flatMap(
    (args) => (isMappingKnown && context.attempt(() => openLayer(args, draft, plot.data))) || [],
  );
  dropRepeatedReferences(context);
  const scales = resolveScales(context, draft, opened);
  const layers = context.all(opened, (layer) => closeLayer(layer, scales));
  if (!shared || context.failures > failures) failSilently();
  return { ...draft, facets: facetsOver(layers, draft), layers, scales };
}
