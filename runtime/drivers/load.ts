import { TidychainError } from "../errors.js";

const NOT_FOUND = /^(ERR_)?MODULE_NOT_FOUND$/;

/** Node's own `require` from the working directory, which neither a bundler nor Jest has replaced. */
function requireFromApp(name: string): unknown {
  const { Module } = process.getBuiltinModule("node:module");
  return Module.createRequire(`${process.cwd()}/`)(name);
}

/** Loads an optional peer. Its name is not a literal here, so that a bundler never looks for a driver that is unused. */
export async function loadPeer<Exports>(name: string, version: string): Promise<Exports> {
  let loaded: unknown;
  try {
    loaded = await import(/* webpackIgnore: true */ /* @vite-ignore */ name);
  } catch (cause) {
    try {
      // For a linked tidychain, which cannot see the app's packages, and for Jest, which cannot require ESM.
      loaded = requireFromApp(name);
    } catch {
      const { code = "", message } = cause as NodeJS.ErrnoException;
      const problem = NOT_FOUND.test(code) ? "is not installed" : `could not be loaded (${message})`;
      const advice = `Run: npm install ${name}@${version}`;
      throw new TidychainError("MISSING_DRIVER", `The driver "${name}" ${problem}. ${advice}`, { cause });
    }
  }
  return ((loaded as { default?: unknown }).default ?? loaded) as Exports;
}
