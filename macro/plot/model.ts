// A plot as the compiler holds it: first its parts, then a draft of what they say, then the figure that they make.
import type {
  Axis,
  Json,
  JsonObject,
  PositionName,
  ScaleKind,
  StatName,
  Transform,
} from "../../runtime/contract/figure.js";
import type { Span } from "../diagnostics/diagnostic.js";
import type { Expr, Guard } from "../plan/expr.js";
import type { ColumnType } from "../plan/types.js";
import type { Frame } from "../resolve/frame.js";
import type { Given, PartArguments, SlotRule } from "./arguments.js";
import type { Geom, PartSignature, PartUse } from "./part.js";

export interface PlotPart extends PartSignature {
  readonly read: (args: PartArguments, draft: Draft) => void;
}

/** What a chain holds from `ggplot` on. A later part can change an earlier layer's query, so all are read at the end. */
export interface Plot {
  readonly data: Frame;
  readonly uses: readonly PartUse<PlotPart>[];
  readonly figure?: Figure;
}

declare module "../resolve/frame.js" {
  interface Frame {
    /** Set from `ggplot` on. */
    readonly plot?: Plot;
  }
}

export interface ScaleDraft {
  /** What the scale's part is for, and where that stands. */
  needs?: { readonly discrete: boolean; readonly numbers?: boolean; readonly by: PartArguments };
  transform?: Transform;
  reverse?: boolean;
  limits?: Given;
  /** Limits that crop the picture and leave every row in. */
  zoom?: Given;
  breaks?: Given;
  format?: Json;
  values?: Json;
  /** What its levels are shown as. */
  names?: Json;
  /** The colours for one level, for two, and so on. */
  palette?: readonly (readonly string[])[];
  /** The sizes or opacities at its two ends, as they are given. */
  range?: readonly Json[];
  /** Vega-Lite's own properties of the scale. */
  properties?: JsonObject;
}

export interface Facets {
  /** Either `wrap`, or `row` and `column`. */
  readonly sides: ReadonlyMap<"wrap" | "row" | "column", readonly string[]>;
  readonly variables: ReadonlyMap<string, Given>;
  /** Axes of the picture, whatever `coordFlip` has put on them. */
  readonly free: readonly Axis[];
  readonly columns?: Json;
  readonly rows?: Json;
}

export interface Draft {
  readonly mapping: Map<string, Given>;
  readonly layers: PartArguments[];
  readonly scales: Map<string, ScaleDraft>;
  /** What `expandLimits` puts on each scale. */
  readonly includes: Map<string, readonly Given[]>;
  /** By aesthetic, or "title", "subtitle" and "caption". Null removes one. */
  readonly labels: Map<string, Json>;
  readonly rules: SlotRule[];
  theme: { name: string; settings: Record<string, Json | undefined> };
  facets?: Facets;
  coordFlip?: boolean;
}

/** A list of values on a scale, for SQL and for `draw`. */
export interface ScaleValues {
  readonly exprs: readonly Expr[];
  readonly json: Json;
}

export interface Scale extends Omit<ScaleDraft, "limits" | "zoom" | "breaks"> {
  readonly name: string;
  readonly kind: ScaleKind;
  readonly type: ColumnType;
  readonly limits?: ScaleValues;
  readonly zoom?: ScaleValues;
  readonly breaks?: ScaleValues;
  readonly includes?: Json;
  /** For a free scale, the facets whose panels have ranges of their own. */
  readonly freeBy?: readonly string[];
}

export interface Mapped {
  readonly expr: Expr;
  readonly span: Span;
  /** Absent for an aesthetic that has no scale. */
  readonly scale?: Scale;
  readonly title: Json;
  /** Set for a plain column. */
  readonly name?: string;
  /** Set for a setting that stands in for a mapping. */
  readonly isSetting?: boolean;
  /** Set for an end at Infinity or -Infinity: the edge of the panel. */
  readonly edge?: 1 | -1;
}

export interface Layer {
  readonly span: Span;
  readonly geom: Geom;
  readonly stat: StatName;
  readonly position: PositionName;
  readonly flipped: boolean;
  /** Its rows, with whatever its mapped expressions need. */
  readonly frame: Frame;
  /** By the name of its query's column: an upright aesthetic, a facet, or an axis's `_order`. */
  readonly mapped: ReadonlyMap<string, Mapped>;
  readonly groups: readonly string[];
  /** The computed value that gives the height. */
  readonly height?: string;
  /** The computed value that gives the fill. */
  readonly shade?: string;
  readonly settings: Readonly<Record<string, Json | undefined>>;
  /** The edge of one bin, which may be a date. */
  readonly boundary?: Expr;
  readonly constants?: readonly JsonObject[];
  readonly guard: Guard;
}

export interface Figure extends Omit<Draft, "mapping" | "layers" | "scales" | "includes"> {
  readonly layers: readonly Layer[];
  readonly scales: ReadonlyMap<string, Scale>;
}
