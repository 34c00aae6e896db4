// `tidychain/macro`: what applications import, and what babel-plugin-macros calls in the build.
import type { MacroParams } from "babel-plugin-macros";
import type { Query } from "../../runtime/contract/query.js";
import type * as BabelMacro from "./babel-macro.js";
import { explainBareSteps, uncompiled } from "./uncompiled.js";

/**
 * Compiles a source and its steps to SQL. A bare name in a step is a column, and `!!x` is a value from JavaScript.
 *
 * @example
 * const heavy = (min: number) => chain(penguins, filter(body_mass_g > !!min), count(island));
 */
export const chain: (source: unknown, ...steps: unknown[]) => Query<Record<string, unknown>> = () =>
  uncompiled("chain");

/**
 * Names an expression or a list of steps, with columns for arguments. It is checked where it is used.
 *
 * @example
 * const zScore = define((x) => (x - mean(x)) / sd(x));
 */
export const define: (body: unknown) => unknown = () => uncompiled("define");

// Only code that was not compiled asks for these. The names are no literals here, or Node would not find the exports.
for (const [name, value] of Object.entries({ chain, define })) {
  const get = (): unknown => {
    explainBareSteps();
    return value;
  };
  Object.defineProperty(module.exports, name, { enumerable: true, get });
}

function macro(call: MacroParams): unknown {
  // Loaded here, so that an uncompiled import at run time does not load the compiler.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return (require("./babel-macro.js") as typeof BabelMacro).expandMacro(call);
}

export default Object.assign(macro, { isBabelMacro: true, options: {} });
