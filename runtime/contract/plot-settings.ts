// What a plot's settings must be, and what Vega makes of them. The build treats constants; `draw` treats `!!` values.

const DASHES: Readonly<Record<string, readonly number[]>> = {
  solid: [1, 0],
  dashed: [6, 4],
  dotted: [1.5, 3],
  dotdash: [1.5, 3, 6, 3],
  longdash: [11, 4],
  twodash: [3, 3, 9, 3],
};

export const DEFAULT_FONT = "Helvetica, Arial, Liberation Sans, sans-serif";
export const MISSING_COLOR = "#7f7f7f";
export const LINETYPES = Object.keys(DASHES);
export const SHAPES = [
  "circle",
  "triangle",
  "square",
  "cross",
  "diamond",
  "triangle-down",
  "triangle-right",
  "triangle-left",
];

interface Requirement {
  readonly what: string;
  readonly holds: (value: unknown) => boolean;
  readonly isText: boolean;
}

const among = (names: readonly string[]): Requirement => ({
  what: `one of ${names.map((name) => `"${name}"`).join(", ")}`,
  holds: (value: unknown) => names.includes(value as string),
  isText: true,
});

const numbers = (what: string, holds: (value: number) => boolean): Requirement => ({
  what,
  holds: (value: unknown) => Number.isFinite(value) && holds(value as number),
  isText: false,
});

export const RULES = {
  text: { what: "text", holds: (value: unknown) => typeof value === "string", isText: true },
  shape: among(SHAPES),
  linetype: among(LINETYPES),
  number: numbers("a finite number", () => true),
  positive: numbers("a number above 0", (x) => x > 0),
  size: numbers("a number, 0 or more", (x) => x >= 0),
  share: numbers("a number from 0 to 1", (x) => x >= 0 && x <= 1),
  level: numbers("a number between 0 and 1", (x) => x > 0 && x < 1),
  span: numbers("a number above 0, and at most 1", (x) => x > 0 && x <= 1),
  count: numbers("a whole number from 1 to 100,000", (x) => Number.isInteger(x) && x >= 1 && x <= 1e5),
  points: numbers("a whole number from 2 to 100,000", (x) => Number.isInteger(x) && x >= 2 && x <= 1e5),
};

export type Rule = keyof typeof RULES;

/** ggplot2 measures in millimetres, and Vega in pixels. */
const PIXELS_PER_MM = 72.27 / 25.4;
const rounded = (value: number): number => Math.round(value * 100) / 100;

/** Vega's parser takes the text "if", or the name of a property that all objects have, for a variable. */
export const misreadByVega = (text: string): boolean => text in {} || text === "if" || text === "then";

/** Vega trims the text that it draws, so the space does not show. */
export const plainText = (text: string): string => (misreadByVega(text) ? `${text} ` : text);

const CONVERSIONS = {
  pointArea: (size: number) => rounded((size * PIXELS_PER_MM + 1) ** 2),
  pixels: (size: number) => rounded(size * PIXELS_PER_MM),
  dash: (name: string) => DASHES[name]!,
  /** R's grey0 to grey100 are no colours of CSS. */
  color: (name: string) =>
    name.replace(/^gr[ae]y(100|\d\d?)$/, (_, percent: string) => {
      const byte = Math.floor(Number(percent) * 2.55 + 0.5);
      return `#${byte.toString(16).padStart(2, "0").repeat(3)}`;
    }),
  align: (share: number) => (share < 0.25 ? "left" : share > 0.75 ? "right" : "center"),
  baseline: (share: number) => (share < 0.25 ? "bottom" : share > 0.75 ? "top" : "middle"),
  /** A justification outside 0 to 1 moves a label clear of its place. */
  pastSide: (share: number) => (share < 0 ? -share : Math.min(1 - share, 0)) * 24,
  pastTop: (share: number) => (share < 0 ? share : Math.max(share - 1, 0)) * 10,
  angle: (degrees: number) => ((-degrees % 360) + 360) % 360,
  lines: (text: string) => (text.includes("\n") ? text.split("\n").map(plainText) : plainText(text)),
  time: (text: string | string[]) => (Array.isArray(text) ? text.map(Date.parse) : Date.parse(text)),
  json: (text: string) => JSON.parse(text) as never,
  /** Vega-Lite puts a tooltip's title into an expression, escaping only its quotes. */
  tooltip: (text: string) => plainText(text.replace(/\\/g, "\\\\").replace(/\s/g, " ")),
};

export type Conversion = keyof typeof CONVERSIONS;

export const convert = (as: Conversion, value: unknown): string | number | readonly (string | number)[] =>
  CONVERSIONS[as](value as never);

/** What each aesthetic takes as a setting or from a manual scale. */
export const AESTHETIC_RULES = {
  color: ["text", "color"],
  fill: ["text", "color"],
  alpha: ["share"],
  size: ["size", "pointArea"],
  linewidth: ["size", "pixels"],
  shape: ["shape"],
  linetype: ["linetype", "dash"],
} as const satisfies Record<string, readonly [Rule, Conversion?]>;

export type Look = keyof typeof AESTHETIC_RULES;
