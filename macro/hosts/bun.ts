// `tidychain/bun`: a plugin for `Bun.build`, which also registers itself for `bun --preload tidychain/bun`.
import { readFileSync } from "node:fs";
import { extname } from "node:path";
import { loadBuild, mayUseMacro, isChainFile } from "./sources.js";

type Loader = "js" | "jsx" | "ts" | "tsx";

/** The part of Bun's plugin interface that is used here. Its own types come with `@types/bun` only. */
interface Builder {
  onLoad(
    constraints: { filter: RegExp },
    load: (file: { path: string }) => { contents: string; loader: Loader } | undefined,
  ): unknown;
}

interface BunPlugin {
  name: string;
  setup(builder: Builder): void;
}

const LOADERS: Readonly<Record<string, Loader>> = { ".ts": "ts", ".mts": "ts", ".cts": "ts", ".chain": "ts", ".tsx": "tsx" };

function load({ path }: { path: string }): { contents: string; loader: Loader } | undefined {
  const text = readFileSync(path, "utf8");
  if (!isChainFile(path) && !mayUseMacro(path, text)) return undefined;
  const contents = loadBuild().buildFile(path, text)?.transformed.code ?? text;
  return { contents, loader: LOADERS[extname(path)] ?? "jsx" };
}

/**
 * Compiles chains in Bun's bundler.
 *
 * @example
 * await Bun.build({ entrypoints: ["src/app.ts"], outdir: "dist", target: "bun", plugins: [tidychain()] });
 */
const tidychain = (): BunPlugin => ({
  name: "tidychain",
  setup: (builder) => void builder.onLoad({ filter: /\.([cm]?[jt]s|[jt]sx|chain)$/ }, load),
});

(globalThis as { Bun?: { plugin(plugin: BunPlugin): void } }).Bun?.plugin(tidychain());

export = tidychain;
