// The code that makes a compiled module check itself.
import { basename, dirname, join, relative } from "node:path";
import type { Stamp } from "./digest.js";

const GUARD = JSON.stringify("tidychain/internal/guard");

/** Throws when the module is loaded, if it is out of date. On one line. */
export function loadTimeGuard(stamp: Stamp, advice: string, isModule: boolean): string {
  const call = `(${JSON.stringify(stamp)}, ${JSON.stringify(advice)});`;
  return isModule
    ? `import { assertFresh as _tidychainAssertFresh } from ${GUARD}; _tidychainAssertFresh${call}`
    : `require(${GUARD}).assertFresh${call}`;
}

/**
 * As `loadTimeGuard`, for code that may be bundled and run anywhere. It imports nothing, and checks only where Node can
 * see the sources.
 */
export function portableGuard(stamp: Stamp, advice: string): string {
  const [guard, source] = [join(__dirname, "guard.js"), stamp.path].map((path) => JSON.stringify(path));
  const builtIn = (name: string): string => `globalThis.process?.getBuiltinModule?.("node:${name}")`;
  const canCheck = [guard, source].map((path) => `${builtIn("fs")}?.existsSync(${path})`).join(" && ");
  const call = `assertFresh(${JSON.stringify(stamp)}, ${JSON.stringify(advice)})`;
  return `if (${canCheck}) ${builtIn("module")}.createRequire(${guard})(${guard}).${call};`;
}

const encoded = (stamp: Stamp, advice: string): string =>
  Buffer.from(JSON.stringify([stamp, advice])).toString("base64url");

/** As `webpackGuard`. Turbopack takes a loader from an import's attributes, and needs a file to give it. */
export function turbopackGuard(stamp: Stamp, advice: string): string {
  const attributes = {
    turbopackLoader: "tidychain/internal/guard-loader",
    turbopackLoaderOptions: JSON.stringify({ check: encoded(stamp, advice) }),
    turbopackAs: "*.js",
  };
  return `import ${JSON.stringify(`./${basename(stamp.path)}`)} with ${JSON.stringify(attributes)};`;
}

/** An import of nothing, through a loader that webpack runs again when one of the stamp's files changes. */
export function webpackGuard(stamp: Stamp, advice: string, isModule: boolean): string {
  // Relative, because a server's `externals` often takes every other request for a package.
  const loader = `./${relative(dirname(stamp.path), join(__dirname, "webpack-loader.js")).replaceAll("\\", "/")}`;
  // Not a file: webpack would skip one from a package that declares no side effects.
  const request = JSON.stringify(`${loader}?check=${encoded(stamp, advice)}!data:text/javascript,`);
  return isModule ? `import ${request};` : `require(${request});`;
}
