import { dirname, join } from "node:path";
import type { DialectName } from "../../runtime/compiled/query.js";
import { fail, type Span } from "../diagnostics/diagnostic.js";
import { suggest } from "../diagnostics/suggest.js";
import type { Project } from "./project.js";

export interface Config {
  /** The folder of the nearest package.json. Positions in compiled code start from it. */
  readonly root: string;
  readonly dialects: readonly DialectName[];
}

const DEFAULT_DIALECTS: readonly DialectName[] = ["sqlite", "postgres"];
const EXAMPLE = 'Write "tidychain": { "dialects": ["sqlite", "postgres"] }.';

/** The settings in the package.json nearest to `path`. `known` lists the dialects that there are. */
export function readConfig(project: Project, path: string, known: readonly string[]): Config {
  for (let root = dirname(path); ; root = dirname(root)) {
    const fileName = join(root, "package.json");
    const text = project.read(fileName);
    if (text !== undefined) return { root, dialects: dialectsIn(fileName, text, known) };
    if (root === dirname(root)) return { root: dirname(path), dialects: DEFAULT_DIALECTS };
  }
}

function dialectsIn(fileName: string, text: string, known: readonly string[]): readonly DialectName[] {
  const section = Math.max(text.search(/"tidychain"\s*:\s*[^\s"]/), 0);
  const at = (value: unknown): Span => {
    const spelling = JSON.stringify(value);
    const start = Math.max(text.indexOf(spelling, section), 0);
    return { file: { fileName, text }, start, end: start + spelling.length };
  };
  let settings: unknown;
  try {
    settings = (JSON.parse(text.replace(/^\uFEFF/, "")) as { tidychain?: unknown }).tidychain ?? {};
  } catch (error) {
    fail(at(""), `This package.json is not valid JSON: ${(error as Error).message}`);
  }
  if (typeof settings !== "object" || Array.isArray(settings)) {
    fail(at("tidychain"), 'The "tidychain" setting must be an object.', EXAMPLE);
  }
  const { dialects = DEFAULT_DIALECTS, ...others } = settings as { dialects?: unknown };
  for (const key of Object.keys(others)) {
    fail(at(key), `Unknown setting "${key}".`, suggest(key, ["dialects"], "settings", JSON.stringify));
  }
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
