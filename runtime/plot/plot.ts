import { fail, kindOf, TidychainError } from "../contract/errors.js";
import { RULES } from "../contract/plot-settings.js";
import { pageOf } from "./page.js";
import { pngOf, svgOf } from "./render.js";

/** Plain JSON. Its type is loose, so that it needs no vega-lite to be installed. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type VegaLiteSpec = Record<string, any>;

export interface SaveOptions {
  /** For a PNG: its pixels for each of the plot's. 2 by default. */
  readonly scale?: number;
}

/**
 * A plot with its data, which needs the database no more. `draw` makes one.
 *
 * @example
 * const plot = await draw(db, figure);
 * for (const warning of plot.warnings) console.warn(warning);
 * await plot.save("plot.png");
 */
export class Plot {
  constructor(
    /** Vega-Lite, with the data in it. A change to it shows in what is rendered afterwards. */
    readonly spec: VegaLiteSpec,
    /** What each layer left out, such as rows with null. */
    readonly warnings: readonly string[],
  ) {}

  /** The picture as SVG text. Needs the packages vega and vega-lite. */
  toSvg(): Promise<string> {
    return svgOf(this.spec);
  }

  /** Writes a `.svg`, a `.html` page that loads nothing, or a `.png`, which also needs @resvg/resvg-js. */
  async save(path: string, { scale = 2 }: SaveOptions = {}): Promise<void> {
    if (typeof path !== "string") fail("BAD_OPTION", `\`save\` takes a file's path; got ${kindOf(path)}.`);
    const format =
      /\.(svg|png|html)$/i.exec(path)?.[1]?.toLowerCase() ??
      fail("BAD_OPTION", `A plot is saved as .svg, .png or .html, and "${path}" ends in none of them.`);
    if (!RULES.positive.holds(scale)) fail("BAD_OPTION", "`scale` must be a number above 0.");
    const text = async (): Promise<string> =>
      format === "svg" ? this.toSvg() : pageOf(await this.toSvg(), this.#title);
    const content = format === "png" ? await pngOf(this.spec, scale) : await text();
    await process.getBuiltinModule("node:fs/promises").writeFile(path, content);
  }

  get #title(): string {
    const { text } = (this.spec.title ?? {}) as { text?: string | string[] };
    return [text ?? []].flat().join(" ") || "Plot";
  }

  /** JupyterLab shows version 5 of Vega-Lite, which has all that these specs use. */
  _toMime(): Record<string, unknown> {
    return {
      "application/vnd.vegalite.v6+json": this.spec,
      "application/vnd.vegalite.v5+json": this.spec,
      "text/plain": this.#title,
    };
  }

  /** For Deno's Jupyter kernel, as `_toMime` is for IJavascript. With Vega installed, any front end can show it. */
  async [Symbol.for("Jupyter.display")](): Promise<Record<string, unknown>> {
    try {
      return { ...this._toMime(), "image/svg+xml": await this.toSvg() };
    } catch (error) {
      if (error instanceof TidychainError && error.code === "MISSING_RENDERER") return this._toMime();
      throw error;
    }
  }
}
