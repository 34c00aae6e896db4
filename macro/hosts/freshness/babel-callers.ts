// Babel gives a macro no way to name the files that it read, and most tools that call Babel ignore those of a plugin.
// So each such tool gets the nearest thing: a nudge, or a check that it cannot skip.
import type * as Babel from "@babel/core";
import type { Build } from "../build.js";
import { loadTimeGuard, portableGuard, turbopackGuard, webpackGuard } from "./guard-code.js";
import { whenOutdated } from "./sentinel.js";
import { describeOutdated, touch } from "./stamp.js";

const REGISTER_ADVICE = "Delete node_modules/.cache/@babel/register, or set BABEL_DISABLE_CACHE=1.";
const JEST_ADVICE = 'Run "jest --clearCache". The transformer "tidychain/jest" follows such changes by itself.';
const LOADER_ADVICE =
  "If this error stays, delete babel-loader's cacheDirectory. " +
  'With the plugin "tidychain/babel" in the Babel configuration, it follows such changes by itself.';
const NEXT_ADVICE = 'Delete the folder .next. With `withTidychain` from "tidychain/next", Next follows such changes.';
const CACHE_ADVICE = "Clear the cache of the build tool, and build again.";
const WATCHER_ADVICE = "Restart the build. tidychain's plugins for Vite, Rollup and esbuild follow such changes.";

let hasWarned = false;

function warnOfCache(caller: string): void {
  if (hasWarned) return;
  hasWarned = true;
  console.warn(
    `tidychain: ${caller} cannot be told which files a chain depends on. If it has a cache, clear that after editing a schema.`,
  );
}

/** Vite's development server sets the first. */
const isWatching = (): boolean => process.env.NODE_ENV === "development" || Boolean(process.env.ROLLUP_WATCH);

/** The guard cannot run in a browser, so this process also says when the code has gone out of date. */
function watched({ stamp, path }: Build, advice: string): string {
  whenOutdated(stamp, (changed) => console.error(`${describeOutdated(path, changed)} ${advice}`));
  return portableGuard(stamp, advice);
}

/** Does what suits the tool that called Babel, and gives the code, if any, that the module must start with. */
function protection(build: Build, caller: string | undefined, isModule: boolean, isPlugin: boolean): string | void {
  switch (caller) {
    case "babel-loader":
      return webpackGuard(build.stamp, LOADER_ADVICE, isModule);
    case "next-babel-turbo-loader":
      if (!process.env.TURBOPACK) return webpackGuard(build.stamp, NEXT_ADVICE, isModule);
      return isModule ? turbopackGuard(build.stamp, NEXT_ADVICE) : portableGuard(build.stamp, NEXT_ADVICE);
    case "babel-jest":
      return loadTimeGuard(build.stamp, JEST_ADVICE, isModule);
    case "@babel/register":
    case "@babel/node":
      return loadTimeGuard(build.stamp, REGISTER_ADVICE, isModule);
    case "@babel/cli":
      if (!isPlugin) whenOutdated(build.stamp, (changed) => touch(build.path, changed));
      return;
    // Vite's Babel plugins give no name. Neither tool has a cache on disk, so a single build needs no guard.
    case undefined:
      return isWatching() ? watched(build, WATCHER_ADVICE) : undefined;
    case "@rollup/plugin-babel": {
      const guard = watched(build, WATCHER_ADVICE);
      return isWatching() ? guard : undefined;
    }
    default:
      warnOfCache(caller);
      return watched(build, CACHE_ADVICE);
  }
}

export function keepFresh(
  { template }: Pick<typeof Babel, "template">,
  file: Babel.BabelFile,
  build: Build,
  { isPlugin }: { isPlugin: boolean },
): void {
  if (!build.compilation.edits.length) return;
  const isModule = file.path.node.body.some(({ type }) => /^(Import|Export)/.test(type));
  const code = protection(build, file.opts.caller?.name, isModule, isPlugin);
  if (!code) return;
  file.path.unshiftContainer("body", template.statements.ast(code, { placeholderPattern: false }));
  file.scope.crawl();
}
