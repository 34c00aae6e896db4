// Rendering, which is Vega's, and for PNG then resvg's.
import type * as Resvg from "@resvg/resvg-js";
import type * as Vega from "vega";
import type * as VegaLite from "vega-lite";
import { fail } from "../contract/errors.js";
import { loadRenderer, requireVersion } from "./peers.js";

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

export async function svgOf(spec: object): Promise<string> {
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
    await view.runAsync();
    describeByTooltips((view.scenegraph() as unknown as { root: SceneNode }).root);
    const svg = await view.toSVG();
    if (errors.length) fail("BAD_VALUE", `Vega could not draw the plot: ${String(errors[0])}`);
    return svg.replace(UNWRITABLE, "\ufffd");
  } finally {
    view.finalize();
  }
}

export async function pngOf(svg: string, scale: number): Promise<Uint8Array> {
  const { Resvg: Renderer } = await loadRenderer<typeof Resvg>("@resvg/resvg-js", "Saving a PNG", "@resvg/resvg-js");
  return new Renderer(svg, { fitTo: { mode: "zoom", value: scale } }).render().asPng();
}
