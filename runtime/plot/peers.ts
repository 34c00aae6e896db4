import { TidychainError } from "../contract/errors.js";

// The names are no literals here, so that a bundler never looks for a package that the application may not have.
const load = (specifier: string): Promise<unknown> => import(/* webpackIgnore: true */ /* @vite-ignore */ specifier);

/** For a linked tidychain, which cannot see the application's packages. */
function urlFromApp(name: string): string {
  const path = process.getBuiltinModule("node:module").createRequire(`${process.cwd()}/`).resolve(name);
  return process.getBuiltinModule("node:url").pathToFileURL(path).href;
}

/** Loads an optional peer. Vega has a top-level await, so unlike a driver it can never be loaded with `require`. */
export async function loadRenderer<Exports>(name: string, need: string, install: string): Promise<Exports> {
  try {
    return (await load(name)) as Exports;
  } catch (cause) {
    try {
      return (await load(urlFromApp(name))) as Exports;
    } catch {
      const { code = "", message } = cause as NodeJS.ErrnoException;
      const problem = code.endsWith("MODULE_NOT_FOUND")
        ? `is not installed. Run: npm install ${install}`
        : `could not be loaded (${message}).`;
      throw new TidychainError("MISSING_RENDERER", `${need} needs the package "${name}", which ${problem}`, { cause });
    }
  }
}

/** package.json allows any version, so that one which an app has for other uses never keeps tidychain from installing. */
export function requireVersion(name: string, version: string, least: number): void {
  if (Number.parseInt(version) >= least) return;
  const message = `Rendering a plot needs "${name}" ${least} or later, and this is ${version}. Run: npm install ${name}@${least}`;
  throw new TidychainError("MISSING_RENDERER", message);
}
