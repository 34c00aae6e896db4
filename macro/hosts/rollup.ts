// `tidychain/rollup`
import type { Plugin } from "rollup";
import { plugins } from "./bundlers.js";

/**
 * Compiles chains in Rollup.
 *
 * @example
 * export default { input: "src/app.js", plugins: [tidychain()] };
 */
const tidychain = (): Plugin => plugins.rollup();

export = tidychain;
