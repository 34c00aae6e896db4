import type { Axis, Json } from "../../../runtime/contract/figure.js";
import { AESTHETIC_RULES, type Look } from "../../../runtime/contract/plot-settings.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Syntax } from "../../read/syntax.js";
import { expand, keyText, spliced } from "../../resolve/expand.js";
import { AXES, LOOKS } from "../aesthetics.js";
import { isNullLiteral, type PartArguments } from "../arguments.js";
import type { Draft, PlotPart, ScaleDraft } from "../model.js";

const capitalized = (name: string): string => name[0]!.toUpperCase() + name.slice(1);

function change(draft: Draft, name: string, changes: ScaleDraft): void {
  draft.scales.set(name, { ...draft.scales.get(name), ...changes });
}

export const labelOf = (args: PartArguments, syntax: Syntax, what: string): Json =>
  isNullLiteral(syntax) ? null : args.value(syntax, what, "text", "lines");

interface Kind {
  readonly summary: string;
  readonly discrete: boolean;
  readonly options?: readonly string[];
  readonly read?: (args: PartArguments, scale: string) => ScaleDraft;
}

/** As in ggplot2, a scale replaces an earlier one of its aesthetic. Limits from `lims` stay, unless it has its own. */
const scalePart = (scale: string, suffix: string, { summary, discrete, options = [], read }: Kind): PlotPart => ({
  usage: `scale${capitalized(scale)}${suffix}(${options.includes("$values") ? "values?" : ""})`,
  summary,
  options: [...options, "$name", "$limits", "$breaks", ...(discrete ? [] : ["$format"])],
  keysAreSettings: true,
  read(args, draft) {
    const { limits, zoom } = draft.scales.get(scale) ?? {};
    const own = read?.(args, scale);
    draft.scales.set(scale, {
      ...own,
      needs: { discrete, numbers: own?.transform !== undefined, by: args },
      limits: args.given("limits") ?? limits,
      zoom,
      breaks: args.given("breaks"),
      format: args.setting("format", "text"),
    });
    const name = args.settings.get("name");
    if (name) draft.labels.set(scale, labelOf(args, name, "`$name`"));
  },
});

function manualValues(args: PartArguments, look: Look): Json {
  const { context } = args;
  const example = `Write ${args.name}({ $values: [...] }), or give $values an object with a key for each level.`;
  const syntax = expand(
    context,
    args.settings.get("values") ??
      args.positional[0] ??
      fail(args.span, `\`${args.name}\` needs \`$values\`.`, example),
  );
  const value = (item: Syntax): Json => args.value(item, `Each of \`$values\``, AESTHETIC_RULES[look][0]);
  if (syntax.kind === "array") return spliced(context, syntax.items, "literals").map(value);
  if (syntax.kind === "value") {
    return {
      $slot: args.own(() => context.parameters.checked(syntax, { kind: "value", type: { kind: "json" } })),
      as: "json",
    };
  }
  if (syntax.kind !== "object") return fail(syntax.span, "`$values` takes a list or an object.", example);
  // As pairs, since a level may be named like a hole.
  return syntax.entries.map((entry) => [
    keyText(context, entry.key ?? fail(entry.value.span, "Nothing can be spread here.")),
    value(entry.value),
  ]);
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

const viridis = (scale: string): PlotPart => ({
  usage: `scale${capitalized(scale)}Viridis()`,
  summary: "The viridis colours, for numbers or for categories.",
  options: [],
  read: (_, draft) => change(draft, scale, { properties: { scheme: "viridis" }, values: undefined }),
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
    ...partsOf(look, { ...NUMERIC, Discrete: DISCRETE, Gradient: GRADIENT }),
    viridis(look),
  ]),
  ...partsOf("size", NUMERIC),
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
