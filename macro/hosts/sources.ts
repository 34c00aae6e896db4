// Tells which files concern tidychain. Every file of a build passes here, so this must not load the compiler.
import { join, resolve, sep } from "node:path";

const DIST = join(__dirname, "..", "..", "..");

/** tidychain's own package.json. An upgrade changes it, and with it what every chain compiles to. */
export const OWN_MANIFEST = join(DIST, "..", "package.json");

export const SOURCE_FILE = /\.([cm]?[jt]s|[jt]sx|chain)$/;

export const isChainFile = (path: string): boolean => path.endsWith(".chain");

export const isTypeScript = (path: string): boolean => /\.([cm]?ts|tsx|chain)$/.test(path);

export const MACRO_IMPORT = /["'`]tidychain\/macro["'`]/;

/** May be true for a mere mention, as in a comment. tidychain's own files are full of those. */
export const mayUseMacro = (path: string, text: string): boolean =>
  MACRO_IMPORT.test(text) && !resolve(path).startsWith(DIST + sep);
