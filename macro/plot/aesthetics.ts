import type { Axis } from "../../runtime/contract/figure.js";
import { AESTHETIC_RULES, type Look } from "../../runtime/contract/plot-settings.js";
import { type ColumnType, isNumeric, isTemporal } from "../plan/types.js";

export const AXES: readonly Axis[] = ["x", "y"];
export const PLACES = AXES.flatMap((axis) => ["", "min", "max", "end", "intercept"].map((end) => axis + end));
export const LOOKS = Object.keys(AESTHETIC_RULES) as Look[];
export const AESTHETICS = [...PLACES, ...LOOKS, "group", "label", "weight"];

/** These say where a `geomAbline` lies, and are on no scale. */
export const LINE_TERMS = ["slope", "intercept"];

export const isPlace = (name: string): boolean => PLACES.includes(name);
/** Whether a row cannot be drawn without it, and a setting can stand in for it. */
export const isEssential = (name: string): boolean => isPlace(name) || name === "label" || LINE_TERMS.includes(name);
export const isLook = (name: string): name is Look => LOOKS.includes(name as Look);
export const isFacet = (name: string): boolean => name.startsWith("facet");
export const isContinuous = (type: ColumnType): boolean => isNumeric(type) || isTemporal(type);

/** The scale that an aesthetic's values lie on, if any. */
export const scaleOf = (name: string): string | undefined =>
  isPlace(name) ? name[0] : isLook(name) || isFacet(name) ? name : undefined;

/** With `flipped`, the same name on the other axis. */
export const turned = <Name extends string>(name: Name, flipped: boolean | undefined): Name =>
  (flipped ? name.replace(/^[xy]/, (axis) => (axis === "x" ? "y" : "x")) : name) as Name;
