// The shape of what the build leaves in place of a chain that ends in a plot. The compiler writes it; `draw` reads it.
import type { Conversion, Rule } from "./plot-settings.js";
import type { CompiledChain } from "./query.js";
import type { Value } from "./statement.js";

/** Fields of the spec's data that only the marks need: a row's group, its layer, and its panel. */
export const GROUP_FIELD = "_group";
export const LAYER_FIELD = "_layer";
/** How far each side of a label's box is from its place, in pixels. */
export const BOX_FIELDS = { x: "_left", x2: "_right", y: "_top", y2: "_bottom" } as const;
export const rankField = (name: string): string => `_${name}_rank`;

export type Axis = "x" | "y";
export type ScaleKind = "number" | "date" | "timestamp" | "discrete";
export type Transform = "log10" | "sqrt";

/** A place in a plot for a `!!` value. With `options`, the value is the position of the one to take. */
export interface SlotHole {
  readonly $slot: number;
  readonly options?: readonly string[];
  readonly as?: Conversion;
  readonly times?: number;
}

/** A place in the template for what only the rows can tell, such as `color.domain`. */
export interface DataHole {
  readonly $data: string;
}

export type Json = string | number | boolean | null | SlotHole | DataHole | readonly Json[] | JsonObject;
export interface JsonObject {
  readonly [key: string]: Json | undefined;
}

export type Level = string | number | boolean | null;

/** Something for each level: in their order, or by their names. */
export type ByLevel = readonly (Level | readonly [name: string, value: Level])[] | Readonly<Record<string, Level>>;

export interface ScalePlan {
  readonly kind: ScaleKind;
  readonly transform?: Transform;
  /** An enum's labels. */
  readonly labels?: readonly string[];
  /** For text that spells numbers, which sorts as they do. */
  readonly numeric?: boolean;
  /** The two ends, or the levels to show. */
  readonly limits?: readonly Level[];
  /** Ends that only crop the picture. */
  readonly zoom?: readonly Level[];
  /** What `expandLimits` puts on it. */
  readonly includes?: readonly (Level | readonly Level[])[];
  readonly reverse?: boolean;
  /** What a manual scale gives its levels. */
  readonly values?: ByLevel;
  /** What its levels are shown as, and the levels that are shown, if not all are. */
  readonly names?: ByLevel;
  readonly breaks?: readonly Level[];
  /** The colours for one level, for two, and so on. */
  readonly palette?: readonly (readonly string[])[];
  /** What its first and its last level get. */
  readonly range?: readonly [number, number];
  /** Whether panels have ranges of their own: each one if they are wrapped, and in a grid each row or column. */
  readonly free?: boolean;
}

/** A mapped expression. Its query has it under `column`. */
export interface Variable {
  readonly column: string;
  readonly scale: string;
  /** What the spec's data calls it: first the name that the marks use. */
  readonly fields: readonly string[];
}

export type StatName = "identity" | "count" | "bin" | "bin2d" | "density" | "violin" | "boxplot" | "lm" | "smooth";
/** Code from 0.1.0 has this in place of "smooth", and leaves the fit to Vega. */
export type ReleasedStat = "loess";
export type PositionName = "identity" | "stack" | "fill" | "dodge" | "jitter";
/** What a mark spans besides its own place: a width, a width and a height, the way down to zero, or the whole panel. */
export type Extent = "point" | "path" | "line" | "wide" | "tile" | "bar" | "area" | "panel";

export interface LayerSettings {
  readonly width?: number;
  readonly height?: number;
  readonly n?: number;
  readonly level?: number;
  readonly span?: number;
  readonly se?: boolean;
  readonly seed?: number;
  readonly bins?: number;
  readonly binWidth?: number;
  /** For bins in two dimensions. */
  readonly yBins?: number;
  readonly yBinWidth?: number;
  /** The edge of one bin, or with `centers` its middle: a place on the scale, or a time. */
  readonly boundary?: number | string;
  readonly centers?: boolean;
  readonly nudgeX?: number;
  readonly nudgeY?: number;
  readonly dodgeWidth?: number;
  readonly stackAt?: number;
  readonly scale?: "area" | "count" | "width";
  readonly trim?: boolean;
  readonly outliers?: boolean;
}

/** How a layer sets its labels, for `draw` to tell how much room each takes. */
export interface Lettering {
  /** In pixels: one size, or those at the ends of the size scale. */
  readonly size: number;
  readonly sizes?: readonly [number, number];
  readonly align: "left" | "center" | "right";
  readonly baseline: "top" | "middle" | "bottom";
  readonly angle?: number;
  readonly dx?: number;
  readonly dy?: number;
  /** In d3's notation, for labels that are numbers or times. */
  readonly format?: string;
  readonly isTime?: boolean;
  readonly isBoxed?: boolean;
  readonly checksOverlap?: boolean;
}

/** Its columns are named as if it stood upright: with `flipped`, `x` is on the y scale. */
export interface LayerPlan {
  /** Such as `geomPoint at src/app.ts:3:20`. */
  readonly label: string;
  readonly stat: StatName | ReleasedStat;
  readonly position: PositionName;
  readonly extent: Extent;
  readonly flipped: boolean;
  readonly variables: readonly Variable[];
  /** The columns that tell its groups apart. */
  readonly groups: readonly string[];
  /** The columns that a statistic keeps only if they are the same throughout a group, and their channels. */
  readonly carried: readonly { readonly column: string; readonly channels: readonly string[] }[];
  /** What it computes, and the field of the spec's data for each. */
  readonly outputs: Readonly<Record<string, string>>;
  /** The computed value that gives the height. */
  readonly height?: string;
  /** The computed value that gives the fill. */
  readonly shade?: string;
  readonly settings: LayerSettings;
  readonly lettering?: Lettering;
  /** The rows of a layer that has no query. */
  readonly constants?: readonly Readonly<Record<string, Level>>[];
  /** The slots of the `when`s around it. */
  readonly conditions: readonly number[];
  /** Why it may leave a row out, for the warning. */
  readonly leftOut: string;
}

export interface FacetPlan {
  /** The columns that split the plot in each direction. */
  readonly sides: readonly { readonly side: "wrap" | "row" | "column"; readonly columns: readonly string[] }[];
  readonly columns?: number;
  readonly rows?: number;
  readonly strip?: Strip;
}

/** The colours of the band that names a panel. */
export interface Strip {
  readonly fill: string;
  readonly text: string;
  readonly border?: string;
}

export const GREY_STRIP: Strip = { fill: "#d9d9d9", text: "#1a1a1a" };

export interface PlotPlan {
  readonly layers: readonly LayerPlan[];
  readonly scales: Readonly<Record<string, ScalePlan>>;
  readonly facets?: FacetPlan;
  readonly coordFlip?: boolean;
  /** Vega-Lite, with holes. */
  readonly template: JsonObject;
}

type Rows = CompiledChain<Record<string, unknown>>;

/** After the chain's own values, a layer's queries take these. */
export const EXTRA_VALUES = ["limit", "origin", "width", "yOrigin", "yWidth"] as const;

export interface LayerQueries {
  /** One row: how many rows are `left_out`, and the ends of each axis that a statistic needs. */
  readonly survey?: Rows;
  readonly rows?: Rows;
}

export interface CompiledPlot extends Pick<CompiledChain, "at" | "fingerprint" | "checks"> {
  /** A `PlotPlan`, any part of which may be a hole. */
  readonly plot: JsonObject;
  readonly queries: readonly LayerQueries[];
  /** What the `!!` values of settings must be, beyond their types. */
  readonly rules: readonly (readonly [slot: number, rule: Rule, label: string])[];
}

/**
 * A chain that ends in a plot, with its values: lazy, immutable, and ready for `draw`.
 *
 * @example
 * const figure: Figure = chain(penguins, ggplot({ x: body_mass_g }), geomHistogram());
 */
export interface Figure {
  readonly chain: CompiledPlot;
  readonly values: readonly Value[];
}

/** The axes that a statistic spreads over from end to end, so that it needs their ranges first. */
export const SPANNED_AXES: Readonly<Record<string, readonly Axis[]>> = {
  bin: ["x"],
  density: ["x"],
  bin2d: ["x", "y"],
};

export const DEFAULT_BINS = 30;

export const hasPlaceFor = (value: number, transform: Transform | undefined): boolean =>
  Number.isFinite(value) && (transform === "log10" ? value > 0 : !transform || value >= 0);
