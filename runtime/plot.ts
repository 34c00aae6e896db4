// `tidychain/plot`: draws a chain that ends in a plot.
export { draw, type DrawOptions } from "./plot/draw.js";
export type { Figure } from "./contract/figure.js";
export type { Plot, SaveOptions, VegaLiteSpec } from "./plot/plot.js";
