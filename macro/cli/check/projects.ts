import { resolve } from "node:path";
import type { ReadFile } from "../../read/project.js";
import { ts } from "../../typescript.js";

/** What the commands need to know of a tsconfig.json. The application's own compiler reports its errors. */
export interface ProjectConfig {
  readonly path: string;
  readonly references: readonly string[];
  /** The folders in which a new file may join the project. */
  readonly folders: readonly string[];
  /** Whether it only lists other projects, as that of Vite's templates does. */
  readonly isSolution: boolean;
  /** The packages that it names as content mappers. */
  readonly mappers: readonly unknown[];
}

function readProject(path: string, readFile: ReadFile): ProjectConfig {
  const host = { ...ts.sys, readFile, onUnRecoverableConfigFileDiagnostic: () => undefined };
  const config = ts.getParsedCommandLineOfConfigFile(path, {}, host);
  const references = config?.projectReferences?.map((each) => resolve(ts.resolveProjectReferencePath(each))) ?? [];
  const { contentMappers } = (config?.raw ?? {}) as { contentMappers?: unknown };
  const folders = Object.keys(config?.wildcardDirectories ?? {});
  return {
    path,
    references,
    folders,
    isSolution: references.length > 0 && !config?.fileNames.length && !folders.length,
    mappers: Array.isArray(contentMappers) ? contentMappers.map((each) => each?.package) : [],
  };
}

/** The project at `path`, and if `deep` or it has no files of its own, before it those that it refers to. */
export function projectsFrom(
  path: string,
  deep: boolean,
  readFile: ReadFile,
  seen = new Set<string>(),
): ProjectConfig[] {
  if (seen.has(path)) return [];
  seen.add(path);
  const project = readProject(path, readFile);
  const references = deep || project.isSolution ? project.references : [];
  return [...references.flatMap((each) => projectsFrom(each, true, readFile, seen)), project];
}
