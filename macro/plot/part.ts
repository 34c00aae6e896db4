// What a part of a plot takes, and one call of it.
import type { Extent, PositionName, StatName } from "../../runtime/contract/figure.js";
import type { Guard } from "../plan/expr.js";
import type { Call } from "../read/syntax.js";
import type { Parameters } from "../resolve/parameters.js";
import type { Signature } from "../resolve/signature.js";

export type Drawing =
  | "point"
  | "text"
  | "label"
  | "line"
  | "step"
  | "area"
  | "density"
  | "bar"
  | "rect"
  | "boxplot"
  | "violin"
  | "smooth"
  | "segment"
  | "errorbar"
  | "rule"
  | "slope";

/** Its aesthetics are named as if it stood upright. */
export interface Geom {
  readonly name: string;
  readonly summary: string;
  readonly drawing: Drawing;
  readonly extent: Extent;
  readonly stat?: StatName;
  readonly required: readonly string[];
  readonly optional: readonly string[];
  /** The aesthetics that cannot be categories. */
  readonly continuous?: readonly string[];
  /** The first is the default. */
  readonly positions: readonly PositionName[];
  /** How to tell that it lies on its side. */
  readonly flips?: "withoutX" | "discreteY" | "withXmin" | "ifAsked";
  readonly options?: readonly string[];
}

/** A reference line inherits no mapping, and is drawn once however many rows give it. */
export const isReference = ({ drawing }: Geom): boolean => drawing === "rule" || drawing === "slope";

export interface PartSignature extends Signature {
  /** Its settings, each with its `$`. */
  readonly options: readonly string[];
  /** The plain keys that it takes. */
  readonly aesthetics?: readonly string[];
  /** Its plain keys are settings too, so that `labs({ x })` and `labs({ $x })` say the same. */
  readonly keysAreSettings?: boolean;
  readonly geom?: Geom;
}

/** One call of a part, with the chain and the `when`s that its `!!` values belong to. */
export interface PartUse<Part extends PartSignature = PartSignature> {
  readonly part: Part;
  readonly call: Call;
  readonly parameters: Parameters;
  readonly under?: number;
  readonly guard: Guard;
}
