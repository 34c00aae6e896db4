import { ts } from "ts-morph";
import { readSource, type Sources } from "./sources.js";

/** An editor's save or a checkout is many events. */
const QUIET_MILLISECONDS = 100;

const isInstalled = (path: string): boolean => /[\\/](node_modules|\.git)([\\/]|$)/.test(path);

/** Resolves once a file that a run read has changed, or another has appeared in one of the folders. */
export function nextChange(sources: Sources, folders: readonly string[]): Promise<void> {
  return new Promise((resolve) => {
    const own = [...sources.texts].filter(([path]) => !isInstalled(path));
    let timer: NodeJS.Timeout | undefined;
    function changed(): void {
      clearTimeout(timer);
      timer = setTimeout(() => {
        for (const watcher of watchers) watcher.close();
        resolve();
      }, QUIET_MILLISECONDS);
    }
    function listed(path: string): void {
      const mayJoin = /\.([cm]?[jt]sx?|json|chain)$/.test(path) || ts.sys.directoryExists(path);
      if (mayJoin && !isInstalled(path)) changed();
    }
    const watchers = [
      ...own.map(([path]) => ts.sys.watchFile!(path, changed)),
      ...folders.map((path) => ts.sys.watchDirectory!(path, listed, true, { excludeDirectories: ["**/node_modules"] })),
    ];
    // No watcher saw what was saved while the run went on.
    if (own.some(([path, text]) => readSource(path) !== text)) changed();
  });
}
