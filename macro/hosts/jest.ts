// `tidychain/jest`
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { digest, type Stamp } from "./freshness/digest.js";
import { loadTimeGuard } from "./freshness/guard-code.js";
import { outdatedBy, touch } from "./freshness/stamp.js";
import { loadBuild } from "./load-build.js";
import { isChainFile, mayUseMacro, OWN_MANIFEST } from "./sources.js";
import type { Transformed } from "./transform.js";

interface FileOptions {
  readonly configString: string;
  readonly instrument: boolean;
  readonly supportsStaticESM: boolean;
  readonly transformerConfig: unknown;
}

interface Transformer {
  getCacheKey?(text: string, path: string, options: FileOptions): string;
  process(text: string, path: string, options: FileOptions): { code: string };
}

interface Settings {
  /** The transformer that gets each file next, with or without its options. With none, tidychain strips the types. */
  readonly transformer?: string | readonly [name: string, options: unknown];
}

const ADVICE = "Save it again, or restart Jest.";

/** What this process has compiled. In watch mode Jest keeps that in memory, and looks only at each file's own age. */
const stamps = new Map<string, Stamp>();

function renewOutdated(): void {
  for (const stamp of stamps.values()) {
    const changed = outdatedBy(stamp);
    if (!changed.length) continue;
    touch(stamp.path, changed);
    stamps.delete(stamp.path);
  }
}

/** Jest asks for a key and then for code, with the same options, and both need the compiled file. */
const compiledFiles = new WeakMap<FileOptions, Transformed | undefined>();

function compiled(text: string, path: string, options: FileOptions): Transformed | undefined {
  if (!mayUseMacro(path, text)) return undefined;
  if (!compiledFiles.has(options)) {
    const { stamp, transformed } = loadBuild().buildFile(path, text)!;
    stamps.set(path, stamp);
    // For a file that cannot be touched.
    const guard = loadTimeGuard(stamp, ADVICE, options.supportsStaticESM);
    compiledFiles.set(options, { ...transformed, code: `${transformed.code}\n${guard}\n` });
  }
  return compiledFiles.get(options);
}

function nearestTsconfig(folder: string): string {
  const path = join(folder, "tsconfig.json");
  if (existsSync(path)) return readFileSync(path, "utf8");
  return dirname(folder) === folder ? "" : nearestTsconfig(dirname(folder));
}

function keyOf(text: string, path: string, options: FileOptions, otherKey?: string): string {
  const { configString, instrument, supportsStaticESM } = options;
  const settings = [configString, instrument, supportsStaticESM, nearestTsconfig(dirname(path)), otherKey];
  const inputs = [path, text, compiled(text, path, options)?.code, readFileSync(OWN_MANIFEST, "utf8")];
  // Jest names files after keys, and some file systems ignore case.
  return Buffer.from(digest(JSON.stringify([settings, inputs])), "base64url").toString("hex");
}

const standalone: Transformer = {
  getCacheKey: (text, path, options) => keyOf(text, path, options),
  process(text, path, options) {
    const format = options.supportsStaticESM ? "module" : "jest";
    return loadBuild().toJavaScript(path, text, compiled(text, path, options), { format });
  },
};

async function loadTransformer(name: string, settings: unknown): Promise<Transformer> {
  type Exports = Transformer & { default?: Exports; createTransformer?(settings: unknown): Transformer };
  const exports = createRequire(join(process.cwd(), "package.json"))(name) as Exports;
  const module = exports.default ?? exports;
  return (await module.createTransformer?.(settings)) ?? module;
}

function handingOnTo(next: Transformer, transformerConfig: unknown): Transformer {
  function argumentsFor(text: string, path: string, options: FileOptions): [string, string, FileOptions] {
    const source = compiled(text, path, options);
    // Jest adds the counters for coverage itself, to the files of both transformers alike.
    const own = { ...options, transformerConfig, instrument: false };
    return [source ? loadBuild().withInlineMap(source) : text, path, own];
  }
  // No other transformer knows a .chain file for TypeScript.
  return {
    getCacheKey(text, path, options) {
      const key = isChainFile(path) ? "" : next.getCacheKey?.(...argumentsFor(text, path, options));
      return keyOf(text, path, options, key);
    },
    process: (text, path, options) =>
      isChainFile(path) ? standalone.process(text, path, options) : next.process(...argumentsFor(text, path, options)),
  };
}

/**
 * Jest calls this before each test file. The cache key of a file covers its SQL, so an edit of a schema needs no `--clearCache`.
 *
 * @example
 * export default { transform: { "\\.(ts|tsx|chain)$": "tidychain/jest" } };
 * export default { transform: { "\\.(ts|tsx|chain)$": ["tidychain/jest", { transformer: "babel-jest" }] } };
 */
async function createTransformer({ transformer, ...others }: Settings = {}): Promise<Transformer> {
  const [unknown] = Object.keys(others);
  if (unknown) throw new Error(`tidychain/jest has no option "${unknown}". Its only option is "transformer".`);
  renewOutdated();
  if (transformer === undefined) return standalone;
  const [name, settings = {}] = typeof transformer === "string" ? [transformer] : transformer;
  return handingOnTo(await loadTransformer(name, settings), settings);
}

export = { createTransformer };
