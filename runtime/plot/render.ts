// Rendering, which is Vega's, and for PNG then resvg's.
import type * as Resvg from "@resvg/resvg-js";
import type * as Vega from "vega";
import type * as VegaLite from "vega-lite";
import { fail } from "../contract/errors.js";
import { DEFAULT_FONT } from "../contract/plot-settings.js";
import { loadRenderer, requireVersion } from "./peers.js";
import { textWidth } from "./text-size.js";

/** A mark or one of its items, in Vega's scene graph. */
interface SceneNode {
  readonly items?: readonly SceneNode[];
  readonly tooltip?: Readonly<Record<string, unknown>>;
  description?: string;
}

/** An item's description becomes its `aria-label`, which is all that an SVG keeps of it. */
function describeByTooltips(node: SceneNode): void {
  if (node.tooltip) {
    node.description = Object.entries(node.tooltip)
      .map(([title, value]) => `${title.trim()}: ${String(value)}`)
      .join("; ");
  }
  for (const item of node.items ?? []) describeByTooltips(item);
}

/** Characters that XML has no way to hold. */
// eslint-disable-next-line no-control-regex
const UNWRITABLE = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g;

interface TextItem {
  readonly font?: string;
  readonly fontSize?: number;
}
interface TextMetrics {
  width: (item: TextItem, text: unknown) => number;
}

/** Vega has one `textMetrics` for all its views, so pictures take turns. */
let lastTurn: Promise<unknown> = Promise.resolve();

/** With no canvas, Vega takes each character for 0.8 of the font's size, which leaves wide gaps beside long labels. */
function withTextWidths<T>(metrics: TextMetrics, stretch: number, render: () => Promise<T>): Promise<T> {
  const turn = lastTurn.then(async () => {
    const { width } = metrics;
    metrics.width = (item, text) =>
      isLikeHelvetica(item.font) ? stretch * textWidth(String(text ?? ""), item.fontSize ?? 11) : width(item, text);
    try {
      return await render();
    } finally {
      metrics.width = width;
    }
  });
  lastTurn = turn.catch(() => undefined);
  return turn;
}

/** Times and other serif fonts are no wider. */
const isLikeHelvetica = (font = "sans-serif"): boolean =>
  /^\W*(helvetica|arial|liberation s|times|(sans-)?serif)/i.test(font);

/** `stretch` is how much wider than Helvetica the font is that will be used. */
export async function svgOf(spec: object, stretch = 1): Promise<string> {
  const vega = await loadRenderer<typeof Vega>("vega", "Rendering a plot", "vega vega-lite");
  const vegaLite = await loadRenderer<typeof VegaLite>("vega-lite", "Rendering a plot", "vega vega-lite");
  requireVersion("vega", vega.version, 6);
  requireVersion("vega-lite", vegaLite.version, 6);
  // Vega logs an error and carries on, which would give a picture with parts missing.
  const errors: unknown[] = [];
  const logger = Object.assign(vega.logger(vega.None), {
    error: (error: unknown) => (errors.push(error), logger),
  }) as Vega.LoggerInterface;
  // Vega writes into the rows that it is given.
  const compiled = vegaLite.compile(JSON.parse(JSON.stringify(spec)) as VegaLite.TopLevelSpec, { logger });
  const view = new vega.View(vega.parse(compiled.spec), { renderer: "none", logger });
  try {
    const svg = await withTextWidths(
      (vega as unknown as { textMetrics: TextMetrics }).textMetrics,
      stretch,
      async () => {
        await view.runAsync();
        describeByTooltips((view.scenegraph() as unknown as { root: SceneNode }).root);
        return view.toSVG();
      },
    );
    if (errors.length) fail("BAD_VALUE", `Vega could not draw the plot: ${String(errors[0])}`);
    return svg.replace(UNWRITABLE, "\ufffd");
  } finally {
    view.finalize();
  }
}

const SAMPLE = "Sphinx of black quartz, 2024";

export async function pngOf(spec: object, scale: number): Promise<Uint8Array> {
  const { Resvg: Renderer } = await loadRenderer<typeof Resvg>("@resvg/resvg-js", "Saving a PNG", "@resvg/resvg-js");
  // A machine with no font like Helvetica may draw the text in a wider one.
  const sample = `<text y="100" font-size="100" font-family="${DEFAULT_FONT}">${SAMPLE}</text>`;
  const drawn = new Renderer(`<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">${sample}</svg>`).getBBox();
  const svg = await svgOf(spec, Math.max((drawn?.width ?? 0) / textWidth(SAMPLE, 100), 1));
  return new Renderer(svg, { fitTo: { mode: "zoom", value: scale } }).render().asPng();
}
