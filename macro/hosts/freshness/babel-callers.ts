// Babel gives a macro no way to name the files that it read, and most tools that call Babel ignore those of a plugin.
// So each such tool gets the nearest thing: a check that it cannot skip, a nudge, or at the least a warning.
import type * as Babel from "@babel/core";
import type { Build } from "../build.js";
import { loadTimeGuard, webpackGuard } from "./guard-code.js";
import { whenOutdated } from "./sentinel.js";
import { describeOutdated, touch } from "./stamp.js";

const REGISTER_ADVICE = "Delete node_modules/.cache/@babel/register, or set BABEL_DISABLE_CACHE=1.";
const JEST_ADVICE = 'Run "jest --clearCache". The transformer "tidychain/jest" follows such changes by itself.';
const WATCHER_ADVICE = "Restart the build. tidychain's plugins for Vite, Rollup and esbuild follow such changes.";

let hasWarned = false;

function warnOfCache(caller: string): void {
  if (hasWarned) return;
  hasWarned = true;
  console.warn(
    `tidychain: ${caller} cannot be told which files a chain depends on. If it has a cache, clear that after editing a schema.`,
  );
}

/** Does what suits the tool that called Babel, and gives the code, if any, that the module must start with. */
function protection(build: Build, caller: string | undefined, isModule: boolean, isPlugin: boolean): string | void {
  switch (caller) {
    case "babel-loader":
      return webpackGuard(build.stamp, isModule);
    case "babel-jest":
      return loadTimeGuard(build.stamp, JEST_ADVICE, isModule);
    case "@babel/register":
    case "@babel/node":
      return loadTimeGuard(build.stamp, REGISTER_ADVICE, isModule);
    case "@babel/cli":
      if (!isPlugin) whenOutdated(build.stamp, (changed) => touch(build.path, changed));
      return;
    case undefined:
      // Vite's Babel plugins give no name, and its development server sets this.
      if (process.env.NODE_ENV !== "development" && !process.env.ROLLUP_WATCH) return;
      break;
    case "@rollup/plugin-babel":
      break;
    default:
      warnOfCache(caller);
  }
  whenOutdated(build.stamp, (changed) => console.warn(`${describeOutdated(build.path, changed)} ${WATCHER_ADVICE}`));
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
