// `tidychain/next`
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { digest } from "../freshness/digest.js";
import { MACRO_IMPORT, OWN_MANIFEST, SOURCE_FILE } from "../sources.js";
import { checkTypes } from "./type-check.js";

interface WebpackConfig {
  module: { rules: unknown[] };
}

/** The part of Next's configuration that is used here. Its own types come with Next only. */
interface NextConfig {
  readonly turbopack?: { readonly rules?: Readonly<Record<string, unknown>> };
  readonly webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null;
  readonly typescript?: { readonly ignoreBuildErrors?: boolean; readonly tsconfigPath?: string };
  readonly compiler?: { readonly runAfterProductionCompile?: (build: { projectDir: string }) => Promise<void> };
}

const SOURCES = "*.{js,jsx,mjs,cjs,ts,tsx,mts,cts}";

/** The options are there for the caches, which then miss after an upgrade of tidychain. */
const LOADER = { loader: join(__dirname, "loader.js"), options: { build: digest(readFileSync(OWN_MANIFEST, "utf8")) } };

function withRules({ turbopack }: NextConfig): NextConfig["turbopack"] {
  const { [SOURCES]: theirs = [], ...others } = turbopack?.rules ?? {};
  const rules = {
    [SOURCES]: [{ condition: { content: MACRO_IMPORT }, loaders: [LOADER] }, theirs].flat(),
    "*.chain": { loaders: [LOADER], as: "*.js" },
    ...others,
  };
  return { ...turbopack, rules };
}

function withLoader({ webpack }: NextConfig): NextConfig["webpack"] {
  return (config, context) => {
    config.module.rules.push({ test: SOURCE_FILE, enforce: "pre", use: [LOADER] });
    return webpack ? webpack(config, context) : config;
  };
}

function withTypeCheck({ typescript, compiler }: NextConfig): Pick<NextConfig, "typescript" | "compiler"> {
  if (typescript?.ignoreBuildErrors) return {};
  return {
    typescript: { ...typescript, ignoreBuildErrors: true },
    compiler: {
      ...compiler,
      async runAfterProductionCompile(build) {
        checkTypes(build.projectDir, typescript?.tsconfigPath);
        await compiler?.runAfterProductionCompile?.(build);
      },
    },
  };
}

const extended = (config: NextConfig): NextConfig => ({
  ...config,
  ...withTypeCheck(config),
  turbopack: withRules(config),
  webpack: withLoader(config),
});

/**
 * Compiles chains in Next.js, under Turbopack and webpack. `next build` then checks types with `tidychain check`.
 * It takes a configuration in any of Next's forms: an object, a promise or a function.
 *
 * @example
 * // next.config.ts
 * export default withTidychain({ reactStrictMode: true });
 */
export function withTidychain<Config extends object = object>(config: Config = {} as Config): Config {
  if (typeof config === "function") {
    const make = config as (...args: unknown[]) => NextConfig | Promise<NextConfig>;
    return (async (...args: unknown[]) => extended(await make(...args))) as Config;
  }
  return (config instanceof Promise ? config.then(extended) : extended(config)) as Config;
}
