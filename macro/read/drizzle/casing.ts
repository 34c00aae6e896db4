// Drizzle can derive a column's name in the database from its key. drizzle.config says whether an application does.
import { createRequire } from "node:module";
import { dirname, join, resolve, sep } from "node:path";
import { ts } from "../../typescript.js";
import type { Follower } from "../follow.js";

type Naming = (key: string) => string;

interface Config {
  readonly casing?: unknown;
  /** Paths or globs of the schema's files. */
  readonly schema?: unknown;
}

const CONFIG_FILES = ["ts", "js", "mts", "mjs", "cts", "cjs"].map((extension) => `drizzle.config.${extension}`);

function settingsIn(follower: Follower, file: ts.SourceFile): Config {
  const config = follower.exported(file, "default", new Set());
  if (config?.kind !== "node") return {};
  const [argument] = ts.isCallExpression(config.node) ? config.node.arguments : [];
  const object = argument ? follower.follow(argument) : config;
  if (object.kind !== "node" || !ts.isObjectLiteralExpression(object.node)) return {};
  const { properties } = object.node;
  const setting = (key: string): unknown => {
    const property = properties.find(({ name }) => name && "text" in name && name.text === key);
    return property && follower.constant(property);
  };
  return { casing: setting("casing"), schema: setting("schema") };
}

function configIn(follower: Follower, folder: string): Config | undefined {
  const file = CONFIG_FILES.map((name) => follower.project.open(join(folder, name))).find(Boolean);
  if (file) return settingsIn(follower, file);
  const path = join(folder, "drizzle.config.json");
  const json = follower.project.read(path);
  return json === undefined ? undefined : ((ts.parseConfigFileTextToJson(path, json).config ?? {}) as Config);
}

const isWithin = (path: string, folder: string): boolean => (path + sep).startsWith(folder + sep);

/** Whether a config in `folder` is about the package at `home`. One that does not say is taken to be. */
function covers({ schema }: Config, folder: string, home: string): boolean {
  if (schema === undefined) return true;
  return [schema].flat().some((pattern) => {
    const start = resolve(folder, String(pattern).replace(/[^/]*[*?{[].*/s, ""));
    return isWithin(start, home) || isWithin(home, start);
  });
}

/** That of the nearest config. Above the schema's own package, as at a monorepo's root, it may be for another. */
function casingFor(follower: Follower, path: string): unknown {
  let home: string | undefined;
  for (let folder = dirname(path), below = ""; folder !== below; [below, folder] = [folder, dirname(folder)]) {
    const config = configIn(follower, folder);
    if (config && (home === undefined || covers(config, folder, home))) return config.casing;
    if (home === undefined && follower.project.read(join(folder, "package.json")) !== undefined) home = folder;
  }
  return undefined;
}

/** As Drizzle 0.45 has it: "volumeM3" is volume, M and 3. */
const wordsOf = (key: string): string[] =>
  key.replace(/['’]/g, "").match(/[a-z\d]+|[A-Z]+(?![a-z])|[A-Z][a-z\d]+/g) ?? [];

const NAMINGS = {
  toSnakeCase: (key) => wordsOf(key).join("_").toLowerCase(),
  toCamelCase: (key) =>
    wordsOf(key)
      .map((word, i) => (i ? word[0]!.toUpperCase() + word.slice(1) : word.toLowerCase()))
      .join(""),
} satisfies Record<string, Naming>;

/** Where words end is Drizzle's to decide, so this asks the version that the schema imports, if it is installed. */
function installedNaming(path: string, name: keyof typeof NAMINGS): Naming {
  try {
    return (createRequire(path)("drizzle-orm/casing") as Partial<typeof NAMINGS>)[name] ?? NAMINGS[name];
  } catch {
    return NAMINGS[name];
  }
}

/** How the schema in `path` names a column that is given no name. */
export function namingFor(follower: Follower, path: string): Naming {
  const casing = casingFor(follower, path);
  if (casing === "snake_case") return installedNaming(path, "toSnakeCase");
  if (casing === "camelCase") return installedNaming(path, "toCamelCase");
  return (key) => key;
}
