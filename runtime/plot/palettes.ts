// What each level of a discrete scale looks like.
import { fail, kindOf } from "../contract/errors.js";
import type { Level, ScalePlan } from "../contract/figure.js";
import {
  AESTHETIC_RULES,
  type Conversion,
  convert,
  LINETYPES,
  type Look,
  MISSING_COLOR,
  type Rule,
  RULES,
  SHAPES,
} from "../contract/plot-settings.js";
import { givenTo } from "./levels.js";

/** CIE LUV with a lightness of 65 and a chroma of 100, under the D65 white point, in sRGB. */
function hueColor(degrees: number): string {
  const angle = (degrees * Math.PI) / 180;
  const y = ((65 + 16) / 116) ** 3;
  const [u, v] = [(100 * Math.cos(angle)) / (13 * 65) + 0.1978398, (100 * Math.sin(angle)) / (13 * 65) + 0.4683363];
  const [x, z] = [(9 * y * u) / (4 * v), (y * (12 - 3 * u - 20 * v)) / (4 * v)];
  const linear = [
    3.240479 * x - 1.53715 * y - 0.498535 * z,
    -0.969256 * x + 1.875992 * y + 0.041556 * z,
    0.055648 * x - 0.204043 * y + 1.057311 * z,
  ];
  const bytes = linear.map((part) =>
    Math.round(255 * Math.min(Math.max(part > 0.00304 ? 1.055 * part ** (1 / 2.4) - 0.055 : 12.92 * part, 0), 1)),
  );
  return `#${bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

type Palette = (index: number, count: number) => Level;
const between =
  (low: number, high: number): Palette =>
  (i, count) =>
    low + (high - low) * (count > 1 ? i / (count - 1) : 0.5);
const hues: Palette = (i, count) => hueColor(15 + (360 * i) / count);

/** ggplot2's defaults, and what a level gets that is null or that the scale does not name. */
const PALETTES: Readonly<Record<Look, readonly [Palette, Level]>> = {
  color: [hues, MISSING_COLOR],
  fill: [hues, MISSING_COLOR],
  alpha: [between(0.1, 1), 1],
  size: [between(2, 6), 1.5],
  linewidth: [between(0.5, 2), 0.5],
  shape: [(i) => SHAPES[i % SHAPES.length]!, "circle"],
  linetype: [(i) => LINETYPES[i % LINETYPES.length]!, "solid"],
};

function valuesOf(look: Look, { values, palette, range }: ScalePlan, levels: readonly Level[]): readonly unknown[] {
  if (values !== undefined) return givenTo(levels, values, `The manual scale of \`${look}\``);
  if (palette) return palette[Math.min(levels.length, palette.length) - 1] ?? [];
  const byPosition = range ? between(...range) : PALETTES[look][0];
  return levels.map((_, i) => byPosition(i, levels.length));
}

/** The levels that get a look of their own. */
export const namedLevels = ({ limits }: ScalePlan, levels: readonly Level[]): Level[] =>
  levels.filter((level) => level !== null && (limits?.includes(level) ?? true));

export function rangeOf(look: Look, plan: ScalePlan, levels: readonly Level[]): unknown[] {
  const [, missing] = PALETTES[look];
  const [rule, as] = AESTHETIC_RULES[look] as readonly [Rule, Conversion?];
  const named = namedLevels(plan, levels);
  const given = valuesOf(look, plan, named);
  const byLevel = new Map<Level, unknown>(named.map((level, i) => [level, given[i]]));
  return levels.map((level) => {
    const value = byLevel.get(level) ?? missing;
    if (!RULES[rule].holds(value)) {
      fail(
        "BAD_VALUE",
        `Each value of the manual scale of \`${look}\` must be ${RULES[rule].what}; got ${kindOf(value)}.`,
      );
    }
    return as ? convert(as, value) : value;
  });
}
