import { dirname, join } from "node:path";
import type { DialectName } from "../../runtime/contract/statement.js";
import { fail, type Span } from "../diagnostics/diagnostic.js";
import { suggest } from "../diagnostics/suggest.js";
import { WARNING_LEVELS, WARNING_NAMES, type WarningLevel, type WarningLevels } from "../diagnostics/warnings.js";
import { clientAmong, CLIENTS, type Dependencies } from "./client.js";
import type { Project } from "./project.js";

export interface Config {
  /** The folder of the nearest package.json. Positions in compiled code start from it. */
  readonly root: string;
  readonly dialects: readonly DialectName[];
  readonly warnings: WarningLevels;
  /** The client for SQLite, if the settings or the dependencies name one. */
  readonly client?: string;
}

/** Where a value stands in package.json. */
type Locate = (value: unknown) => Span;

const DEFAULT_DIALECTS: readonly DialectName[] = ["sqlite", "postgres"];
const EXAMPLE = 'Write "tidychain": { "dialects": ["sqlite", "postgres"] }.';

/** The settings in the package.json nearest to `path`. `known` lists the dialects that there are. */
export function readConfig(project: Project, path: string, known: readonly string[]): Config {
  for (let root = dirname(path); ; root = dirname(root)) {
    const fileName = join(root, "package.json");
    const text = project.read(fileName);
    if (text !== undefined) return { root, ...settingsIn(fileName, text, known) };
    if (root === dirname(root)) return { root: dirname(path), dialects: DEFAULT_DIALECTS, warnings: {} };
  }
}

function settingsIn(fileName: string, text: string, known: readonly string[]): Omit<Config, "root"> {
  const section = Math.max(text.search(/"tidychain"\s*:\s*[^\s"]/), 0);
  const at: Locate = (value) => {
    const spelling = JSON.stringify(value);
    const start = Math.max(text.indexOf(spelling, section), 0);
    return { file: { fileName, text }, start, end: start + spelling.length };
  };
  let manifest: Dependencies & { tidychain?: unknown };
  let settings: unknown;
  try {
    manifest = JSON.parse(text.replace(/^\uFEFF/, "")) as typeof manifest;
    settings = manifest.tidychain ?? {};
  } catch (error) {
    fail(at(""), `This package.json is not valid JSON: ${(error as Error).message}`);
  }
  if (typeof settings !== "object" || Array.isArray(settings)) {
    fail(at("tidychain"), 'The "tidychain" setting must be an object.', EXAMPLE);
  }
  const { dialects = DEFAULT_DIALECTS, warnings = {}, client, ...others } = settings as Record<string, unknown>;
  for (const key of Object.keys(others)) {
    fail(
      at(key),
      `Unknown setting "${key}".`,
      suggest(key, ["dialects", "warnings", "client"], "settings", JSON.stringify),
    );
  }
  if (client !== undefined && !CLIENTS.includes(client as string)) {
    const advice = suggest(String(client), CLIENTS, "clients", JSON.stringify);
    fail(at(client), `Unknown client ${JSON.stringify(client)}.`, advice);
  }
  return {
    dialects: dialectsOf(dialects, known, at),
    warnings: warningLevelsOf(warnings, at),
    client: (client as string | undefined) ?? clientAmong(manifest),
  };
}

function dialectsOf(dialects: unknown, known: readonly string[], at: Locate): readonly DialectName[] {
  if (!Array.isArray(dialects) || !dialects.length) {
    fail(at("dialects"), '"dialects" must list at least one dialect.', EXAMPLE);
  }
  for (const name of dialects as unknown[]) {
    if (known.includes(name as string)) continue;
    fail(
      at(name),
      `Unknown dialect ${JSON.stringify(name)}.`,
      suggest(String(name), known, "dialects", JSON.stringify),
    );
  }
  return [...new Set(dialects as DialectName[])];
}

function warningLevelsOf(setting: unknown, at: Locate): WarningLevels {
  const levels = typeof setting === "string" ? { "*": setting } : setting;
  if (typeof levels !== "object" || levels === null || Array.isArray(levels)) {
    const example = 'Write "warnings": "error", or "warnings": { "implicit-join-keys": "off" }.';
    fail(at("warnings"), '"warnings" must be a level, or an object of levels.', example);
  }
  const names: readonly string[] = [...WARNING_NAMES, "*"];
  for (const [name, level] of Object.entries(levels)) {
    if (!names.includes(name)) {
      fail(at(name), `Unknown warning "${name}".`, suggest(name, names, "warnings", JSON.stringify));
    }
    if (!WARNING_LEVELS.includes(level as WarningLevel)) {
      const advice = suggest(String(level), WARNING_LEVELS, "levels", JSON.stringify);
      fail(at(level), `Unknown level ${JSON.stringify(level)}.`, advice);
    }
  }
  return levels as WarningLevels;
}
