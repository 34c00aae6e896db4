// `tidychain/macro`: what applications import, and what babel-plugin-macros calls in the build.
import type { MacroParams } from "babel-plugin-macros";
import type { Query } from "../../runtime/contract/query.js";
import type * as BabelMacro from "./babel-macro.js";

function uncompiled(name: string): never {
  throw new Error(
    `\`${name}\` from "tidychain/macro" was called at run time, so the build did not compile this file. ` +
      'Run "npx tidychain init" to set up your build tool, add "babel-plugin-macros" to the plugins of Babel, ' +
      'or start Node with "--import tidychain/register".',
  );
}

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

function macro(call: MacroParams): unknown {
  // Loaded here, so that an uncompiled import at run time does not load the compiler.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return (require("./babel-macro.js") as typeof BabelMacro).expandMacro(call);
}

export default Object.assign(macro, { isBabelMacro: true, options: {} });
