// The one plugin behind `tidychain/vite`, `tidychain/rollup`, `tidychain/esbuild` and `tidychain/webpack`.
import { extname } from "node:path";
import type { BuildOptions, Loader } from "esbuild";
import { createUnplugin, type UnpluginOptions } from "unplugin";
import { loadBuild } from "./load-build.js";
import { mayUseMacro, SOURCE_FILE } from "./sources.js";
import { transformSource } from "./transform-source.js";

const SOURCE_ID = /^[^\0?]*\.([cm]?[jt]s|[jt]sx|chain)(\?|$)/;

const pathOf = (id: string): string => id.replace(/\?.*/, "");

function esbuildSettings(): UnpluginOptions["esbuild"] {
  let own: BuildOptions["loader"];
  return {
    onLoadFilter: SOURCE_FILE,
    config: (options) => void (own = options.loader),
    loader: (_, id) => own?.[extname(id)] ?? ((/\.[cm]?([jt]sx?)$/.exec(id)?.[1] ?? "js") as Loader),
  };
}

interface VitestContext {
  experimental_defineCacheKeyGenerator?(generate: (file: { id: string; sourceCode: string }) => false | void): void;
}

const viteSettings = {
  // Vite's scan for packages reads sources before any plugin, and would bundle the compiler for the browser.
  config: () => ({ optimizeDeps: { exclude: ["tidychain/macro"] } }),
  // Vitest's cache on disk is keyed by one file's text.
  configureVitest(context: VitestContext): void {
    context.experimental_defineCacheKeyGenerator?.(({ id, sourceCode }) =>
      mayUseMacro(pathOf(id), sourceCode) ? false : undefined,
    );
  },
};

export const plugins = createUnplugin<undefined, false>((_, { framework }) => ({
  name: "tidychain",
  enforce: "pre",
  transform: {
    // Rollup knows no `enforce`, and chains must be read before another plugin rewrites them.
    ...(framework === "rollup" && { order: "pre" }),
    filter: { id: SOURCE_ID },
    handler(text, id) {
      try {
        return transformSource(pathOf(id), text, {
          watch: (dependency) => this.addWatchFile(dependency),
          warn: (message) => this.warn(message),
        });
      } catch (error) {
        // After a throw, esbuild would forget the files to watch.
        if (framework === "esbuild" && error instanceof loadBuild().ChainError) return void this.error(error.message);
        throw error;
      }
    },
  },
  esbuild: esbuildSettings(),
  vite: viteSettings,
}));
