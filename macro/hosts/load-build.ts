import type * as Build from "./build.js";

/** The compiler takes half a second to load. */
// eslint-disable-next-line @typescript-eslint/no-require-imports
export const loadBuild = (): typeof Build => require("./build.js") as typeof Build;
