// What happens if a file with chains runs as it was written.
import { STEP_NAMES } from "./step-names.js";

const ADVICE =
  'Run "npx tidychain init" to set up your build tool, or add "babel-plugin-macros" to the plugins of Babel. ' +
  'Without a build, start Node or tsx with "--import tidychain/register", and Bun with "--preload tidychain/bun". ' +
  'For Deno, run what "npx tidychain emit" writes.';

export function uncompiled(name: string): never {
  throw new Error(
    `\`${name}\` from "tidychain/macro" was called at run time, so the build did not compile this file. ${ADVICE}`,
  );
}

/**
 * The arguments of `chain(t, filter(...))` run before it does, and would fail with "filter is not defined". So each
 * step that is no global yet becomes one that gives the advice. A program can still assign to these names.
 */
export function explainBareSteps(): void {
  for (const name of STEP_NAMES.filter((each) => !(each in globalThis))) {
    Object.defineProperty(globalThis, name, {
      configurable: true,
      get: () => uncompiled("chain"),
      set(value: unknown) {
        Object.defineProperty(globalThis, name, { value, configurable: true, enumerable: true, writable: true });
      },
    });
  }
}
