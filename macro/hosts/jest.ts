// `tidychain/jest`
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { loadTimeGuard } from "./freshness/guard-code.js";
import { digest, outdatedBy, type Stamp, touch } from "./freshness/stamp.js";
import { isChainFile, loadBuild, mayUseMacro, OWN_MANIFEST } from "./sources.js";
import type { Transformed } from "./transform.js";

interface FileOptions {
  readonly config: { readonly rootDir: string };
  readonly configString: string;
  readonly instrument: boolean;
  readonly supportsStaticESM: boolean;
  readonly transformerConfig: unknown;
}

interface Transformer {
  readonly canInstrument?: boolean;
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

const standalone: Required<Transformer> = {
  canInstrument: false,
  getCacheKey(text, path, options) {
    const { configString, instrument, supportsStaticESM } = options;
    const settings = [configString, instrument, supportsStaticESM, nearestTsconfig(dirname(path))];
    const inputs = [path, text, compiled(text, path, options)?.code, readFileSync(OWN_MANIFEST, "utf8")];
    // Jest names folders after a key's first characters.
    return Buffer.from(digest(JSON.stringify([settings, inputs])), "base64url").toString("hex");
  },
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
    let source = compiled(text, path, options);
    // No other transformer knows a .chain file for TypeScript.
    if (isChainFile(path)) source = loadBuild().toJavaScript(path, text, source, { format: "module" });
    return [source ? loadBuild().withInlineMap(source) : text, path, { ...options, transformerConfig }];
  }
  return {
    canInstrument: next.canInstrument,
    getCacheKey: (...file) => next.getCacheKey?.(...argumentsFor(...file)) ?? standalone.getCacheKey(...file),
    process: (...file) => next.process(...argumentsFor(...file)),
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
