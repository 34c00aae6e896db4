import { type FSWatcher, readdirSync, statSync, watch } from "node:fs";
import { dirname, join } from "node:path";
import { readSource, type Sources } from "./sources.js";

/** An editor's save or a checkout is many events. */
const QUIET_MILLISECONDS = 100;

const isInstalled = (path: string): boolean => /[\\/]node_modules[\\/]/.test(path);

const isSkipped = (name: string): boolean => name.startsWith(".") || name === "node_modules";

/** What `look` finds, or nothing if the path has gone meanwhile. */
function unlessGone<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code!)) return undefined;
    throw error;
  }
}

/**
 * Resolves once a file that a run read has changed, or something has changed under `folders` that `matters`.
 * It watches folders and not files, as editors save by putting a new file in the place of the old.
 */
export function nextChange(
  sources: Sources,
  folders: readonly string[],
  matters: (path: string) => boolean,
): Promise<void> {
  return new Promise((resolve) => {
    const read = new Map([...sources.texts].filter(([path]) => !isInstalled(path)));
    const watchers = new Map<string, FSWatcher | undefined>();
    let timer: NodeJS.Timeout | undefined;
    function changed(): void {
      clearTimeout(timer);
      timer = setTimeout(() => {
        for (const watcher of watchers.values()) watcher?.close();
        resolve();
      }, QUIET_MILLISECONDS);
    }
    function observe(folder: string, isListed: boolean): void {
      if (watchers.has(folder)) return;
      const heard = (_event: string, name: string | null): void => {
        const path = join(folder, name ?? "");
        const isNew = isListed && !isSkipped(name ?? "") && (watchers.has(path) || isFolder(path) || matters(path));
        if (isNew || read.has(path)) changed();
      };
      watchers.set(
        folder,
        unlessGone(() => watch(folder, heard).on("error", changed)),
      );
      for (const entry of (isListed && unlessGone(() => readdirSync(folder, { withFileTypes: true }))) || []) {
        const path = join(folder, entry.name);
        if (isSkipped(entry.name) || read.has(path)) continue;
        if (entry.isDirectory()) observe(path, true);
        else if (matters(path) && (unlessGone(() => statSync(path).ctimeMs) ?? 0) >= sources.startedAt) changed();
      }
    }
    for (const folder of folders) observe(join(folder), true);
    for (const path of read.keys()) observe(dirname(path), false);
    // No watcher saw what was saved while the run went on.
    if ([...read].some(([path, text]) => readSource(path) !== text)) changed();
  });
}

const isFolder = (path: string): boolean => unlessGone(() => statSync(path).isDirectory()) ?? false;
