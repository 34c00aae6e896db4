// `tidychain/vite`
import type { Plugin } from "vite";
import { plugins } from "./bundlers.js";

/**
 * Compiles chains in Vite and Vitest.
 *
 * @example
 * export default defineConfig({ plugins: [tidychain()] });
 */
const tidychain = (): Plugin => plugins.vite();

export = tidychain;
