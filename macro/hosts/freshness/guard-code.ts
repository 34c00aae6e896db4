// The code that makes a compiled module check itself.
import { dirname, join, relative } from "node:path";
import type { Stamp } from "./digest.js";

const GUARD = JSON.stringify("tidychain/internal/guard");

/** Throws when the module is loaded, if it is out of date. On one line. */
export function loadTimeGuard(stamp: Stamp, advice: string, isModule: boolean): string {
  const call = `(${JSON.stringify(stamp)}, ${JSON.stringify(advice)});`;
  return isModule
    ? `import { assertFresh as _tidychainAssertFresh } from ${GUARD}; _tidychainAssertFresh${call}`
    : `require(${GUARD}).assertFresh${call}`;
}

/** An import of nothing, through a loader that webpack runs again when one of the stamp's files changes. */
export function webpackGuard(stamp: Stamp, isModule: boolean): string {
  // Relative, because a server's `externals` often takes every other request for a package.
  const loader = `./${relative(dirname(stamp.path), join(__dirname, "webpack-loader.js")).replaceAll("\\", "/")}`;
  const query = Buffer.from(JSON.stringify(stamp)).toString("base64url");
  // Not a file: webpack would skip one from a package that declares no side effects.
  const request = JSON.stringify(`${loader}?${query}!data:text/javascript,`);
  return isModule ? `import ${request};` : `require(${request});`;
}
