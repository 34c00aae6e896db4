import type { Axis, Json } from "../../../runtime/contract/figure.js";
import { AESTHETIC_RULES, type Look, type Rule } from "../../../runtime/contract/plot-settings.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Syntax } from "../../read/syntax.js";
import { constantOf, expand, keyText, spliced } from "../../resolve/expand.js";
import { AXES, LOOKS } from "../aesthetics.js";
import { isNullLiteral, type PartArguments } from "../arguments.js";
import type { Draft, PlotPart, ScaleDraft } from "../model.js";
import { brewerPalette, PALETTE_NAMES } from "./brewer.js";

const capitalized = (name: string): string => name[0]!.toUpperCase() + name.slice(1);

function change(draft: Draft, name: string, changes: ScaleDraft): void {
  draft.scales.set(name, { ...draft.scales.get(name), ...changes });
}

export const labelOf = (args: PartArguments, syntax: Syntax, what: string): Json =>
  isNullLiteral(syntax) ? null : args.value(syntax, what, "text", "lines");

interface Kind {
  readonly summary: string;
  readonly discrete: boolean;
  /** It takes no dates. */
  readonly numbers?: boolean;
  readonly options?: readonly string[];
  readonly read?: (args: PartArguments, scale: string) => ScaleDraft;
}

/** As in ggplot2, a scale replaces an earlier one of its aesthetic. Limits from `lims` stay, unless it has its own. */
const scalePart = (
  scale: string,
  suffix: string,
  { summary, discrete, numbers, options = [], read }: Kind,
): PlotPart => ({
  usage: `scale${capitalized(scale)}${suffix}(${options.includes("$values") ? "values?" : ""})`,
  summary,
  options: [...options, "$name", "$limits", "$breaks", discrete ? "$labels" : "$format"],
  keysAreSettings: true,
  read(args, draft) {
    const { limits, zoom } = draft.scales.get(scale) ?? {};
    const own = read?.(args, scale);
    draft.scales.set(scale, {
      ...own,
      needs: { discrete, numbers: numbers ?? own?.transform !== undefined, by: args },
      limits: args.given("limits") ?? limits,
      zoom,
      breaks: args.given("breaks"),
      format: args.setting("format", "text"),
      names: args.settings.has("labels") ? byLevel(args, "$labels", args.settings.get("labels")!, "text") : undefined,
    });
    const name = args.settings.get("name");
    if (name) draft.labels.set(scale, labelOf(args, name, "`$name`"));
  },
});

const exampleOf = ({ name }: PartArguments, setting: string): string =>
  `Write ${name}({ ${setting}: [...] }), or give ${setting} an object with a key for each level.`;

/** A setting that has something for each level: a list in their order, or an object by their names. */
function byLevel(args: PartArguments, setting: string, given: Syntax, rule: Rule): Json {
  const { context } = args;
  const syntax = expand(context, given);
  const value = (item: Syntax): Json => args.value(item, `Each of \`${setting}\``, rule);
  if (syntax.kind === "array") return spliced(context, syntax.items, "literals").map(value);
  if (syntax.kind === "value") {
    return {
      $slot: args.own(() => context.parameters.checked(syntax, { kind: "value", type: { kind: "json" } })),
      as: "json",
    };
  }
  if (syntax.kind !== "object") {
    return fail(syntax.span, `\`${setting}\` takes a list or an object.`, exampleOf(args, setting));
  }
  // As pairs, since a level may be named like a hole.
  return syntax.entries.map((entry) => [
    keyText(context, entry.key ?? fail(entry.value.span, "Nothing can be spread here.")),
    value(entry.value),
  ]);
}

function manualValues(args: PartArguments, look: Look): Json {
  const given = args.settings.get("values") ?? args.positional[0];
  if (!given) return fail(args.span, `\`${args.name}\` needs \`$values\`.`, exampleOf(args, "$values"));
  return byLevel(args, "$values", given, AESTHETIC_RULES[look][0]);
}

const NUMERIC: Readonly<Record<string, Kind>> = {
  Continuous: { summary: "A linear scale, with settings.", discrete: false },
  Log10: {
    summary: "A logarithmic scale. Statistics are computed on the logarithms.",
    discrete: false,
    read: () => ({ transform: "log10" }),
  },
  Sqrt: {
    summary: "A square-root scale. Statistics are computed on the roots.",
    discrete: false,
    read: () => ({ transform: "sqrt" }),
  },
  Reverse: { summary: "A linear scale that runs backwards.", discrete: false, read: () => ({ reverse: true }) },
};

const DISCRETE: Kind = {
  summary: "A scale of categories. $limits says which to show, and in what order.",
  discrete: true,
};

const MANUAL: Kind = {
  summary: "Gives the levels your own $values: a list in their order, or an object by their names.",
  discrete: true,
  options: ["$values"],
  read: (args, look) => ({ values: manualValues(args, look as Look) }),
};

const GRADIENT: Kind = {
  summary: "Colours from $low to $high. With $mid, that colour stands at $midpoint (0).",
  discrete: false,
  options: ["$low", "$mid", "$high", "$midpoint"],
  read(args) {
    const [low = "#132b43", mid, high = "#56b1f7"] = ["low", "mid", "high"].map((name) =>
      args.setting(name, "text", "color"),
    );
    const domainMid = args.setting("midpoint", "number") ?? 0;
    return { properties: mid === undefined ? { range: [low, high] } : { range: [low, mid, high], domainMid } };
  },
};

/** The kind of scale, with a `$range` of sizes or opacities. */
const ranged = (kind: Kind): Kind => ({
  ...kind,
  summary: `${kind.summary} $range is what its two ends get.`,
  options: ["$range"],
  read: (args, look) => ({
    ...kind.read?.(args, look),
    range: args.pair("range", AESTHETIC_RULES[look as Look][0], "[low, high]"),
  }),
});

/** The palette that `$palette` names or numbers, for each count of levels, in the `$direction` that is asked for. */
function paletteOf(args: PartArguments, usualDirection: 1 | -1): string[][] {
  const { context, settings } = args;
  const ofType = PALETTE_NAMES[args.choice("type", ["seq", "div", "qual"] as const) ?? "seq"];
  const [palette, direction] = [settings.get("palette"), settings.get("direction")];
  const given = palette ? constantOf(context, palette, "`$palette`") : 1;
  const name =
    typeof given === "number" ? ofType[given - 1] : args.choice("palette", Object.values(PALETTE_NAMES).flat());
  if (!name) return fail(palette!.span, `The palettes of this \`$type\` have the numbers 1 to ${ofType.length}.`);
  const way = direction ? constantOf(context, direction, "`$direction`") : usualDirection;
  if (way !== 1 && way !== -1) fail(direction!.span, "`$direction` must be 1 or -1.");
  return brewerPalette(name).map((colors) => (way === 1 ? colors : colors.toReversed()));
}

const BREWER: Kind = {
  summary: 'Gives the levels the colours of a ColorBrewer $palette, such as "Set1".',
  discrete: true,
  options: ["$palette", "$type", "$direction"],
  read: (args) => ({ palette: paletteOf(args, 1) }),
};

/** As in ggplot2, it blends a palette's colours for seven levels. */
const DISTILLER: Kind = {
  ...BREWER,
  summary: "Colours numbers along a ColorBrewer $palette.",
  discrete: false,
  numbers: true,
  read: (args) => ({ properties: { range: paletteOf(args, -1)[6]! } }),
};

const viridis = (scale: string): PlotPart => ({
  usage: `scale${capitalized(scale)}Viridis()`,
  summary: "The viridis colours, for numbers or for categories.",
  options: [],
  read: (_, draft) =>
    change(draft, scale, { properties: { scheme: "viridis" }, values: undefined, palette: undefined }),
});

const partsOf = (scale: string, kinds: Readonly<Record<string, Kind>>): PlotPart[] =>
  Object.entries(kinds).map(([suffix, kind]) => scalePart(scale, suffix, kind));

const axisLimits = (axis: Axis): PlotPart => ({
  usage: `${axis}lim(low, ...others)`,
  summary: `Short for lims({ ${axis}: [low, high] }).`,
  options: [],
  read(args, draft) {
    const { positional: items, use } = args;
    const syntax: Syntax =
      items.length === 1 ? items[0]! : { kind: "array", items, span: args.span, node: use.call.node };
    change(draft, axis, { limits: { syntax, owner: args } });
  },
});

export const scaleParts: readonly PlotPart[] = [
  ...AXES.flatMap((axis) => [...partsOf(axis, { ...NUMERIC, Discrete: DISCRETE }), axisLimits(axis)]),
  ...["color", "fill"].flatMap((look) => [
    ...partsOf(look, { ...NUMERIC, Discrete: DISCRETE, Gradient: GRADIENT, Brewer: BREWER, Distiller: DISTILLER }),
    viridis(look),
  ]),
  ...Object.entries(NUMERIC).map(([suffix, kind]) => scalePart("size", suffix, ranged(kind))),
  ...["size", "linewidth", "alpha"].flatMap((look) => [
    scalePart(look, "", ranged(NUMERIC.Continuous!)),
    scalePart(look, "Discrete", ranged(DISCRETE)),
  ]),
  ...["linewidth", "alpha"].map((look) => scalePart(look, "Continuous", ranged(NUMERIC.Continuous!))),
  ...["shape", "linetype"].map((look) => scalePart(look, "Discrete", DISCRETE)),
  ...LOOKS.map((look) => scalePart(look, "Manual", MANUAL)),
  {
    usage: "lims(...entries)",
    summary: "The range of a scale, or its levels. Rows outside an axis's are left out before any statistic.",
    options: [...AXES, ...LOOKS].map((name) => `$${name}`),
    keysAreSettings: true,
    read(args, draft) {
      for (const name of args.settings.keys()) change(draft, name, { limits: args.given(name) });
    },
  },
  {
    usage: "expandLimits(...entries)",
    summary: "Makes a scale reach a value, or a list of them, as in expandLimits({ y: 0 }).",
    options: [...AXES, ...LOOKS].map((name) => `$${name}`),
    keysAreSettings: true,
    read(args, { includes }) {
      for (const name of args.settings.keys()) includes.set(name, [...(includes.get(name) ?? []), args.given(name)!]);
    },
  },
  ...["coordCartesian", "coordFlip"].map((name): PlotPart => ({
    usage: `${name}()`,
    summary: `${name === "coordFlip" ? "Swaps the axes. " : ""}$xlim and $ylim crop the picture, and leave every row in the statistics.`,
    options: ["$xlim", "$ylim"],
    read(args, draft) {
      draft.coordFlip = name === "coordFlip";
      for (const axis of AXES) change(draft, axis, { zoom: args.given(`${axis}lim`) });
    },
  })),
];
