// `tidychain/babel`
import type * as Babel from "@babel/core";
import { renameChainImports } from "./babel-cli.js";
import { applyToProgram } from "./babel-edits.js";
import type { Build } from "./build.js";
import { keepFresh } from "./freshness/babel-callers.js";
import { loadBuild } from "./load-build.js";
import { isChainFile, mayUseMacro } from "./sources.js";

type Api = typeof Babel & Babel.ConfigAPI & { addExternalDependency(dependency: unknown): void };
type Parse = (code: string, options: object) => Babel.types.File;

/** Babel runs out of stack on a chain that nests far past the limit, so that error cannot wait for its tree. */
function buildBeforeParsing(path: string, text: string): Build {
  const build = new (loadBuild().Build)(path, text);
  const nestsTooDeeply = build.compilation.diagnostics.some(({ message }) => /\bnests\b/.test(message));
  return nestsTooDeeply ? build.report() : build;
}

/**
 * Compiles chains under Babel 7 or 8. Unlike the macro, it tells Babel which files each chain depends on.
 *
 * @example
 * // babel.config.json
 * { "presets": ["@babel/preset-typescript"], "plugins": ["tidychain/babel"] }
 */
function tidychain(api: object): { name: string } {
  const babel = api as Api;
  babel.assertVersion("^7.17.0 || ^8.0.0-0");
  // The plugin holds nothing that could go stale, but Babel refuses `forever` from one with dependencies.
  babel.cache.using(() => true);

  // Babel takes dependencies only now, before any file. But it flattens nested lists anew as it ends each file, so
  // this list can hold those of the files under way. Those of a neighbour cost a needless rebuild at worst.
  const dependencies: string[] = [];
  babel.addExternalDependency(dependencies);
  const underWay = new Set<Build>();
  const refresh = (): void =>
    void dependencies.splice(0, Infinity, ...new Set([...underWay].flatMap((build) => build.dependencies)));

  const paths = new WeakMap<object, string>();
  const early = new WeakMap<object, Build>();
  const builds = new WeakMap<object, Build | undefined>();

  const plugin = {
    name: "tidychain",

    manipulateOptions({ filename }: Babel.TransformOptions, parserOptions: object): void {
      if (filename) paths.set(parserOptions, filename);
    },

    // Babel's TypeScript preset passes over .chain files, so they reach the parser as JavaScript, with a map.
    parserOverride(text: string, options: object, parse: Parse): Babel.types.File | undefined {
      const path = paths.get(options);
      if (path === undefined) return undefined;
      if (!isChainFile(path)) {
        if (mayUseMacro(path, text)) early.set(options, buildBeforeParsing(path, text));
        return undefined;
      }
      const { buildFile, toJavaScript, withInlineMap } = loadBuild();
      const build = buildFile(path, text);
      const tree = parse(withInlineMap(toJavaScript(path, text, build?.transformed, { format: "module" })), options);
      builds.set(tree, build);
      return tree;
    },

    // Before every visitor, so the order of the plugins does not matter.
    pre(file: Babel.BabelFile): void {
      const path = file.opts.filename ?? "unknown.js";
      if (!builds.has(file.ast) && mayUseMacro(path, file.code)) {
        const made = early.get(file.opts.parserOpts!);
        const build = made?.text === file.code ? made : new (loadBuild().Build)(path, file.code);
        build.report({ root: file.opts.cwd ?? undefined });
        applyToProgram(babel, file.path, build.compilation);
        builds.set(file.ast, build);
      }
      const build = builds.get(file.ast);
      if (build) keepFresh(babel, file, build, { isPlugin: true });
      renameChainImports(file);
    },

    post(file: Babel.BabelFile): void {
      const build = builds.get(file.ast);
      if (!build) return;
      underWay.add(build);
      refresh();
      setImmediate(() => underWay.delete(build) && refresh());
    },

    visitor: {},
  };
  return plugin;
}

export = tidychain;
