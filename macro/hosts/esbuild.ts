// `tidychain/esbuild`
import type { Plugin } from "esbuild";
import { plugins } from "./bundlers.js";

/**
 * Compiles chains in esbuild.
 *
 * @example
 * await build({ entryPoints: ["src/app.ts"], bundle: true, outdir: "dist", plugins: [tidychain()] });
 */
const tidychain = (): Plugin => plugins.esbuild();

export = tidychain;
