import { byName, type Signature } from "../../resolve/signature.js";
import { AESTHETICS, AXES, LOOKS } from "../aesthetics.js";
import { REORDER } from "../mapping.js";
import type { PlotPart } from "../model.js";
import { POSITIONS } from "../positions.js";
import { THEMES } from "../template/themes.js";
import { facetParts } from "./facets.js";
import { geomParts } from "./geoms.js";
import { labelOf, scaleParts } from "./scales.js";

const mappingPart = (name: string, summary: string): PlotPart => ({
  usage: `${name}(...entries)`,
  summary,
  options: [],
  aesthetics: AESTHETICS,
  read: (args, draft) => args.mapping.forEach((given, aesthetic) => draft.mapping.set(aesthetic, given)),
});

const labelPart = (usage: string, names: readonly string[]): PlotPart => ({
  usage,
  summary: `Short for labs({ $${names[0]} }).`,
  options: [],
  read: (args, draft) =>
    args.positional.forEach((syntax, i) => draft.labels.set(names[i]!, labelOf(args, syntax, "A label"))),
});

const labelParts: readonly PlotPart[] = [
  {
    usage: "labs(...entries)",
    summary: "The title, subtitle and caption, and the titles of axes and legends. Null removes one.",
    options: ["title", "subtitle", "caption", ...AXES, ...LOOKS].map((name) => `$${name}`),
    keysAreSettings: true,
    read: (args, draft) =>
      args.settings.forEach((syntax, name) => draft.labels.set(name, labelOf(args, syntax, `\`$${name}\``))),
  },
  labelPart("ggtitle(title, subtitle?)", ["title", "subtitle"]),
  ...AXES.map((axis) => labelPart(`${axis}lab(title)`, [axis])),
];

const themePart = (name: string, summary: string): PlotPart => ({
  usage: `${name}()`,
  summary,
  options: ["$baseSize", "$font", "$legendPosition", "$xLabelAngle", "$background", "$grid"],
  read(args, draft) {
    const settings = Object.entries({
      baseSize: args.setting("baseSize", "positive"),
      font: args.setting("font", "text"),
      legendPosition: args.choice("legendPosition", ["right", "left", "top", "bottom", "none"]),
      xLabelAngle: args.setting("xLabelAngle", "number", "angle"),
      background: args.setting("background", "text", "color"),
      grid: args.flag("grid"),
    }).filter(([, value]) => value !== undefined);
    // As in ggplot2, a whole theme replaces what came before it, and `theme` adds to that.
    const before = name === "theme" ? draft.theme : { name, settings: {} };
    draft.theme = { name: before.name, settings: { ...before.settings, ...Object.fromEntries(settings) } };
  },
});

const AES = mappingPart("aes", "A mapping, to name with define or to add to that of ggplot.");

/** The steps that make a plot. */
export const PLOT_PARTS = byName<PlotPart>(
  [mappingPart("ggplot", "Begins a plot. Its layers inherit this mapping of aesthetics to expressions."), AES],
  geomParts,
  scaleParts,
  facetParts,
  labelParts,
  Object.entries(THEMES).map(([name, { summary }]) => themePart(name, summary)),
  [themePart("theme", "Changes settings of the current theme.")],
);

/** The calls that stand within a part. */
export const PLOT_FUNCTIONS = byName<Signature>([
  AES,
  {
    usage: "afterStat(name)",
    summary: "A value that the layer computes, such as count or density, as its height or fill.",
  },
  REORDER,
  ...POSITIONS.values(),
]);
