import { isEssential, isLook, LINE_TERMS, turned } from "../aesthetics.js";
import type { PlotPart } from "../model.js";
import type { Geom } from "../part.js";

const STROKED = ["color", "alpha", "linewidth", "size", "linetype"];
const FILLED = [...STROKED, "fill"];
const XY = ["x", "y"];

const point = {
  drawing: "point",
  extent: "point",
  required: XY,
  optional: ["color", "fill", "alpha", "size", "shape"],
} as const;
const line = {
  drawing: "line",
  extent: "line",
  required: XY,
  optional: STROKED,
  positions: ["identity", "stack", "fill", "dodge"],
  flips: "ifAsked",
} as const;
const bars = {
  drawing: "bar",
  extent: "bar",
  optional: FILLED,
  positions: ["stack", "dodge", "fill", "identity"],
} as const;
const counted = { ...bars, required: ["x"], optional: [...FILLED, "weight"], flips: "withoutX" } as const;
const summarized = {
  extent: "wide",
  required: ["y"],
  optional: ["x", ...FILLED],
  continuous: ["y"],
  positions: ["dodge", "identity"],
  flips: "discreteY",
} as const;
const fixed = { extent: "point", positions: ["identity"] } as const;
const lettered = {
  extent: "point",
  required: [...XY, "label"],
  positions: ["identity", "jitter", "dodge", "stack", "fill"],
  flips: "discreteY",
} as const;
const TEXT_OPTIONS = ["hjust", "vjust", "nudgeX", "nudgeY", "format", "checkOverlap"];
const BIN_OPTIONS = ["bins", "binWidth", "boundary", "center", "closed"];
const DENSITY_OPTIONS = ["bw", "adjust", "n", "trim"];

export const GEOM_COL: Geom = {
  ...bars,
  name: "geomCol",
  summary: "A bar as high as y for each row.",
  required: XY,
  continuous: ["y"],
  flips: "discreteY",
  options: ["width"],
};

const GEOMS: readonly Geom[] = [
  {
    ...point,
    name: "geomPoint",
    summary: "A point for each row.",
    positions: ["identity", "jitter", "dodge", "stack", "fill"],
  },
  {
    ...point,
    name: "geomJitter",
    summary: "Points, each moved a little at random.",
    positions: ["jitter"],
    options: ["width", "height", "seed"],
  },
  { ...line, name: "geomLine", summary: "A line for each group, in the order of x." },
  {
    ...line,
    name: "geomPath",
    summary: "A line for each group, in the order of the rows.",
    extent: "path",
    positions: ["identity"],
  },
  {
    ...line,
    name: "geomStep",
    summary: "A staircase for each group, in the order of x.",
    drawing: "step",
    options: ["direction"],
  },
  {
    ...line,
    name: "geomArea",
    summary: "The area below a line. Groups are stacked.",
    drawing: "area",
    extent: "area",
    optional: FILLED,
    continuous: ["y"],
    positions: ["stack", "fill", "identity"],
  },
  {
    name: "geomRibbon",
    summary: "The area between ymin and ymax.",
    drawing: "area",
    extent: "line",
    required: ["x", "ymin", "ymax"],
    optional: FILLED,
    continuous: ["ymin", "ymax"],
    positions: ["identity"],
    flips: "withXmin",
  },
  GEOM_COL,
  {
    ...counted,
    name: "geomBar",
    summary: "A bar for each x, as high as its count of rows.",
    stat: "count",
    options: ["width", "stat"],
  },
  {
    ...counted,
    name: "geomHistogram",
    summary: "The count of rows in each bin of x.",
    stat: "bin",
    continuous: ["x"],
    options: BIN_OPTIONS,
  },
  {
    ...line,
    name: "geomFreqpoly",
    summary: "The counts of a histogram, as a line for each group.",
    stat: "bin",
    required: ["x"],
    optional: [...STROKED, "weight"],
    continuous: ["x"],
    positions: ["identity", "stack", "fill"],
    flips: "withoutX",
    options: BIN_OPTIONS,
  },
  {
    ...fixed,
    name: "geomBin2d",
    summary: "A rectangle for each bin of x and y, filled by its count of rows.",
    drawing: "rect",
    extent: "tile",
    stat: "bin2d",
    required: XY,
    optional: [...FILLED, "weight"],
    continuous: XY,
    options: ["bins", "binWidth"],
  },
  {
    name: "geomDensity",
    summary: "A kernel estimate of the density of x.",
    drawing: "density",
    extent: "area",
    stat: "density",
    required: ["x"],
    optional: FILLED,
    continuous: ["x"],
    positions: ["identity", "stack", "fill"],
    flips: "withoutX",
    options: DENSITY_OPTIONS,
  },
  {
    ...summarized,
    name: "geomBoxplot",
    summary: "The quartiles, whiskers and outliers of y.",
    drawing: "boxplot",
    stat: "boxplot",
    options: ["width", "coef", "outliers"],
  },
  {
    ...summarized,
    name: "geomViolin",
    summary: "The density of y, mirrored.",
    drawing: "violin",
    stat: "violin",
    options: ["width", "scale", ...DENSITY_OPTIONS],
  },
  {
    name: "geomSmooth",
    summary: 'A trend with its confidence band: "loess" or "lm".',
    drawing: "smooth",
    extent: "line",
    stat: "smooth",
    required: XY,
    optional: FILLED,
    continuous: XY,
    positions: ["identity"],
    flips: "ifAsked",
    options: ["method", "se", "level", "span", "n"],
  },
  {
    ...fixed,
    name: "geomTile",
    summary: "A rectangle around each x and y.",
    drawing: "rect",
    extent: "tile",
    required: XY,
    optional: FILLED,
    options: ["width", "height"],
  },
  {
    ...fixed,
    name: "geomRect",
    summary: "A rectangle between four sides. Infinity is the panel's edge.",
    drawing: "rect",
    required: ["xmin", "xmax", "ymin", "ymax"],
    optional: FILLED,
  },
  {
    ...lettered,
    name: "geomText",
    summary: "A label for each row.",
    drawing: "text",
    optional: ["color", "alpha", "size"],
    options: [...TEXT_OPTIONS, "angle"],
  },
  {
    ...lettered,
    name: "geomLabel",
    summary: "A label in a box for each row.",
    drawing: "label",
    optional: ["color", "fill", "alpha", "size"],
    options: TEXT_OPTIONS,
  },
  {
    ...fixed,
    name: "geomSegment",
    summary: "A line from x and y to xend and yend.",
    drawing: "segment",
    required: XY,
    optional: ["xend", "yend", ...STROKED],
  },
  {
    name: "geomErrorbar",
    summary: "A line from ymin to ymax, with a cap at each end.",
    drawing: "errorbar",
    extent: "wide",
    required: ["x", "ymin", "ymax"],
    optional: STROKED,
    positions: ["identity", "dodge"],
    flips: "withXmin",
    options: ["width"],
  },
  {
    ...fixed,
    name: "geomHline",
    summary: "A line across the panel at yintercept.",
    drawing: "rule",
    required: ["yintercept"],
    optional: STROKED,
  },
  {
    ...fixed,
    name: "geomVline",
    summary: "A line up the panel at xintercept.",
    drawing: "rule",
    required: ["xintercept"],
    optional: STROKED,
  },
  {
    ...fixed,
    name: "geomAbline",
    summary: "A line across the panel, with a slope (1) and an intercept (0).",
    drawing: "slope",
    extent: "panel",
    required: [],
    optional: [...LINE_TERMS, ...STROKED],
  },
];

function partOf(geom: Geom): PlotPart {
  const upright = [...geom.required, ...geom.optional, ...(geom.stat ? XY : []), "group"];
  const aesthetics = [...new Set([...upright, ...upright.map((name) => turned(name, Boolean(geom.flips)))])];
  const settable = aesthetics.filter((name) => isLook(name) || isEssential(name));
  const options = [
    ...settable,
    ...(geom.options ?? []),
    "position",
    ...(geom.flips ? ["orientation"] : []),
    "data",
    "inherit",
    "showLegend",
  ];
  return {
    usage: `${geom.name}(...entries)`,
    summary: geom.summary,
    options: options.map((name) => `$${name}`),
    aesthetics,
    geom,
    read: (args, draft) => void draft.layers.push(args),
  };
}

export const geomParts: readonly PlotPart[] = GEOMS.map(partOf);
