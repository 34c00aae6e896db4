// ggplot2's themes, as Vega-Lite configurations.
import { GREY_STRIP, type Json, type JsonObject, type Strip } from "../../../runtime/contract/figure.js";
import { DEFAULT_FONT, MISSING_COLOR } from "../../../runtime/contract/plot-settings.js";
import type { Figure } from "../model.js";

interface Theme {
  readonly summary: string;
  readonly panel?: string;
  readonly border?: string;
  readonly grid?: string;
  readonly ticks?: boolean;
  readonly axisLines?: boolean;
  readonly hidesAxes?: boolean;
  readonly strip?: Strip;
}

const BARE_STRIP = { ...GREY_STRIP, fill: "transparent" };

const GRAY: Theme = {
  summary: "A grey panel with a white grid. The default.",
  panel: "#ebebeb",
  grid: "white",
  ticks: true,
};

export const THEMES: Readonly<Record<string, Theme>> = {
  themeGray: GRAY,
  themeGrey: GRAY,
  themeBw: {
    summary: "A white panel with a dark border.",
    border: "#333333",
    grid: "#ebebeb",
    ticks: true,
    strip: { ...GREY_STRIP, border: "#333333" },
  },
  themeLight: {
    summary: "A white panel with a light border.",
    border: "#b3b3b3",
    grid: "#dedede",
    ticks: true,
    strip: { fill: "#b3b3b3", text: "white" },
  },
  themeMinimal: { summary: "Only a light grid.", grid: "#ebebeb", strip: BARE_STRIP },
  themeClassic: {
    summary: "Axis lines and no grid.",
    ticks: true,
    axisLines: true,
    strip: { ...GREY_STRIP, fill: "white", border: "black" },
  },
  themeDark: {
    summary: "A dark grey panel, for thin bright marks.",
    panel: "#7f7f7f",
    grid: "#6b6b6b",
    ticks: true,
    strip: { fill: "#262626", text: "#e5e5e5" },
  },
  themeVoid: { summary: "The marks and their legends alone.", hidesAxes: true, strip: BARE_STRIP },
};

export const stripOf = ({ name }: Figure["theme"]): JsonObject => ({ ...(THEMES[name]!.strip ?? GREY_STRIP) });

const BASE_SIZE = 11;

/** A font size, which follows `$baseSize`. */
const fontSize = (base: Json, factor: number): Json =>
  typeof base === "number" ? base * factor : { ...(base as JsonObject), times: factor };

export function configOf({ name, settings }: Figure["theme"]): JsonObject {
  const theme = THEMES[name]!;
  const { baseSize = BASE_SIZE, legendPosition = "right", font = DEFAULT_FONT } = settings;
  const [small, normal, large] = [1, 1.25, 1.5].map((factor) => fontSize(baseSize, factor));
  const titles = {
    titleFontSize: normal,
    titleFontWeight: "normal",
    labelFontSize: small,
    titleLimit: 0,
    labelLimit: 0,
  };
  const missing = { value: MISSING_COLOR };
  return {
    font,
    padding: 10,
    background: settings.background ?? "white",
    view: { fill: theme.panel, stroke: theme.border ?? null },
    title: {
      anchor: "start",
      frame: "group",
      fontSize: large,
      fontWeight: "normal",
      subtitleFontSize: normal,
      offset: 8,
    },
    axis: {
      ...titles,
      grid: settings.grid ?? theme.grid !== undefined,
      gridColor: theme.grid ?? "#ebebeb",
      domain: theme.axisLines ?? false,
      domainColor: "black",
      ticks: theme.ticks ?? false,
      tickColor: "#333333",
      tickSize: 4,
      labelColor: "#4d4d4d",
      labelPadding: 3,
      labelSeparation: 4,
      labelFlush: false,
      titlePadding: 8,
      // Past its usual 200 pixels, the title would stand among the labels.
      maxExtent: 10_000,
    },
    legend: {
      ...titles,
      symbolBaseStrokeColor: "black",
      gradientLabelOffset: 4,
      orient: legendPosition === "none" ? undefined : legendPosition,
    },
    header: titles,
    scale: { invalid: { color: missing, fill: missing, opacity: { value: 1 }, fillOpacity: { value: 1 } } },
  };
}
