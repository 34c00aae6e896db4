// The shape of what the build leaves in place of a chain that ends in a plot. The compiler writes it; `draw` reads it.
import type { Conversion, Rule } from "./plot-settings.js";
import type { CompiledChain } from "./query.js";
import type { Value } from "./statement.js";

/** Fields of the spec's data that only the marks need: a row's group, its layer, and its place among the levels. */
export const GROUP_FIELD = "_group";
export const LAYER_FIELD = "_layer";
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
  /** What a manual scale gives its levels: in their order, or by their names. */
  readonly values?: readonly (Level | readonly [name: string, value: Level])[] | Readonly<Record<string, Level>>;
  /** Whether each panel has its own range. */
  readonly free?: boolean;
}

/** A mapped expression. Its query has it under `column`. */
export interface Variable {
  readonly column: string;
  readonly scale: string;
  /** What the spec's data calls it: first the name that the marks use. */
  readonly fields: readonly string[];
}

export type StatName = "identity" | "count" | "bin" | "density" | "violin" | "boxplot" | "lm" | "loess";
export type PositionName = "identity" | "stack" | "fill" | "dodge" | "jitter";
/** What a mark spans besides its own place: a width, a width and a height, or the way down to zero. */
export type Extent = "point" | "path" | "line" | "wide" | "tile" | "bar" | "area";

export interface LayerSettings {
  readonly width?: number;
  readonly height?: number;
  readonly n?: number;
  readonly level?: number;
  readonly seed?: number;
  readonly bins?: number;
  readonly binWidth?: number;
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

/** Its columns are named as if it stood upright: with `flipped`, `x` is on the y scale. */
export interface LayerPlan {
  /** Such as `geomPoint at src/app.ts:3:20`. */
  readonly label: string;
  readonly stat: StatName;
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
  readonly settings: LayerSettings;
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
}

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
export const EXTRA_VALUES = ["limit", "origin", "width"] as const;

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

export const DEFAULT_BINS = 30;

export const hasPlaceFor = (value: number, transform: Transform | undefined): boolean =>
  Number.isFinite(value) && (transform === "log10" ? value > 0 : !transform || value >= 0);
