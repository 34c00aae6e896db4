// `tidychain/bun`: a plugin for `Bun.build`, which also registers itself for `bun --preload tidychain/bun`.
import { readFileSync } from "node:fs";
import { extname } from "node:path";
import { loadBuild } from "./load-build.js";
import { isChainFile, mayUseMacro, SOURCE_FILE } from "./sources.js";

// The part of Bun's interface that is used here. Its own types come with `@types/bun` only.
interface Loaded {
  contents: string;
  loader: "jsx" | "ts" | "tsx";
}

interface BunPlugin {
  name: string;
  setup(builder: {
    onLoad(constraints: { filter: RegExp }, load: (file: { path: string }) => Loaded | undefined): unknown;
  }): void;
}

interface BunRuntime {
  readonly version: string;
  readonly semver: { order(a: string, b: string): number };
  plugin(plugin: BunPlugin): void;
}

const LOADERS: Readonly<Record<string, Loaded["loader"]>> = {
  ".ts": "ts",
  ".mts": "ts",
  ".cts": "ts",
  ".chain": "ts",
  ".tsx": "tsx",
};

const OWN_MODULES = /^(?!.*[\\/]node_modules[\\/]).*\.(m?ts|[jt]sx|mjs|chain)$/;

const asLoaded = (path: string, contents: string): Loaded => ({ contents, loader: LOADERS[extname(path)] ?? "jsx" });

/** Bun watches what is imported, and a schema that only chains use never is. As a file, it is not run. */
const importForWatcher = (path: string): string =>
  `import ${JSON.stringify(`${path}?tidychain`)} with { type: "file" };`;

function load(path: string, isWatched: boolean): Loaded | undefined {
  const text = readFileSync(path, "utf8");
  if (!mayUseMacro(path, text)) return isChainFile(path) ? asLoaded(path, text) : undefined;
  const { transformed, dependencies } = loadBuild().buildFile(path, text)!;
  const imports = isWatched ? dependencies.map(importForWatcher) : [];
  return asLoaded(path, [transformed.code, ...imports].join("\n"));
}

function register(bun: BunRuntime): void {
  const isWatched = process.execArgv.some((flag) => flag === "--watch" || flag === "--hot");
  // An older Bun lets no plugin pass on a file, and takes whatever a plugin gives for an ES module.
  const canPass = bun.semver.order(bun.version, "1.5.0") >= 0;
  bun.plugin({
    name: "tidychain",
    setup(builder) {
      builder.onLoad({ filter: canPass ? SOURCE_FILE : OWN_MODULES }, ({ path }) => {
        const loaded = load(path, isWatched);
        return canPass ? loaded : (loaded ?? asLoaded(path, readFileSync(path, "utf8")));
      });
    },
  });
}

/**
 * Compiles chains in Bun's bundler.
 *
 * @example
 * await Bun.build({ entrypoints: ["src/app.ts"], outdir: "dist", target: "bun", plugins: [tidychain()] });
 */
const tidychain = (): BunPlugin => ({
  name: "tidychain",
  setup: (builder) => void builder.onLoad({ filter: SOURCE_FILE }, ({ path }) => load(path, false)),
});

const { Bun: bun } = globalThis as { Bun?: BunRuntime };
if (bun) register(bun);

export = tidychain;
