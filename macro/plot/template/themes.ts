// ggplot2's themes, as Vega-Lite configurations.
import type { Json, JsonObject } from "../../../runtime/contract/figure.js";
import { MISSING_COLOR } from "../../../runtime/contract/plot-settings.js";
import type { Figure } from "../model.js";

interface Theme {
  readonly summary: string;
  readonly panel?: string;
  readonly border?: string;
  readonly grid?: string;
  readonly ticks?: boolean;
  readonly axisLines?: boolean;
  readonly hidesAxes?: boolean;
}

const GRAY: Theme = {
  summary: "A grey panel with a white grid. The default.",
  panel: "#ebebeb",
  grid: "white",
  ticks: true,
};

export const THEMES: Readonly<Record<string, Theme>> = {
  themeGray: GRAY,
  themeGrey: GRAY,
  themeBw: { summary: "A white panel with a dark border.", border: "#333333", grid: "#ebebeb", ticks: true },
  themeLight: { summary: "A white panel with a light border.", border: "#b3b3b3", grid: "#dedede", ticks: true },
  themeMinimal: { summary: "Only a light grid.", grid: "#ebebeb" },
  themeClassic: { summary: "Axis lines and no grid.", ticks: true, axisLines: true },
  themeDark: { summary: "A dark grey panel, for thin bright marks.", panel: "#7f7f7f", grid: "#6b6b6b", ticks: true },
  themeVoid: { summary: "The marks and their legends alone.", hidesAxes: true },
};

const BASE_SIZE = 11;

/** A font size, which follows `$baseSize`. */
const fontSize = (base: Json, factor: number): Json =>
  typeof base === "number" ? base * factor : { ...(base as JsonObject), times: factor };

export function configOf({ name, settings }: Figure["theme"]): JsonObject {
  const theme = THEMES[name]!;
  const {
    baseSize = BASE_SIZE,
    legendPosition = "right",
    font = "Helvetica, Arial, Liberation Sans, sans-serif",
  } = settings;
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
    },
    legend: { ...titles, orient: legendPosition === "none" ? undefined : legendPosition },
    header: { ...titles, labelFontSize: normal, labelPadding: 5 },
    facet: { spacing: 10 },
    scale: { invalid: { color: missing, fill: missing, opacity: { value: 1 }, fillOpacity: { value: 1 } } },
  };
}
