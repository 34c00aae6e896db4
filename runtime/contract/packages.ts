import { TidychainError } from "./errors.js";

const isNotFound = (error: unknown): boolean => /^(ERR_)?MODULE_NOT_FOUND$/.test((error as { code: string }).code);

/** Looks from the working directory, and loads with Node's own loader, which neither a bundler nor Jest replaces. */
function requireFromApp(name: string): unknown {
  const { Module } = process.getBuiltinModule("node:module");
  return new Module(name).require(Module.createRequire(`${process.cwd()}/app.js`).resolve(name));
}

function refuse(name: string, install: string, role: string, cause: unknown): never {
  const { code, message } = cause as NodeJS.ErrnoException;
  const problem = isNotFound(cause)
    ? `is not installed. Run: npm install ${install}`
    : code === "ERR_REQUIRE_ESM"
      ? "is an ES module, which a CommonJS app can load from Node 20.19 and 22.12 on."
      : `could not be loaded: ${message}`;
  throw new TidychainError("MISSING_DRIVER", `${role} "${name}" ${problem}`, { cause });
}

/**
 * Loads an optional peer. Its name is not a literal here, so that a bundler never looks for one that is unused.
 * `install` is what to give npm, and `role` starts the message for a package that is missing.
 */
export async function loadPackage<Exports>(name: string, install: string, role: string): Promise<Exports> {
  let loaded: unknown;
  try {
    loaded = await import(/* webpackIgnore: true */ /* @vite-ignore */ name);
  } catch (first) {
    try {
      // For a linked tidychain, which cannot see the app's packages, and for Jest, which cannot require ESM.
      loaded = requireFromApp(name);
    } catch (second) {
      refuse(name, install, role, isNotFound(first) && "getBuiltinModule" in process ? second : first);
    }
  }
  return ((loaded as { default?: unknown }).default ?? loaded) as Exports;
}
