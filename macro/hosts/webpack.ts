// `tidychain/webpack`
import type { WebpackPluginInstance } from "webpack";
import { plugins } from "./bundlers.js";

/**
 * Compiles chains in webpack, before any loader.
 *
 * @example
 * export default { entry: "./src/app.ts", plugins: [tidychain()] };
 */
function tidychain(): WebpackPluginInstance {
  // Not an arrow function: by webpack's custom, many will call it with `new`.
  return plugins.webpack();
}

export = tidychain;
