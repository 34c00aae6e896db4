import { fail } from "../contract/errors.js";
import { fs, paths } from "./builtins.js";
import { type Ask, refuseFile } from "./spec.js";

/** DuckDB takes every path for a pattern. */
export const literally = (path: string): string => path.replace(/[[*?]/g, "[$&]");

/** The files that a path or a glob names, in the order of their names. */
export async function findFiles(pattern: string, ask: Ask): Promise<string[]> {
  // DuckDB would download an extension, and then fetch whatever address it was given.
  if (/^\w\w+:\/\//.test(pattern)) {
    fail(
      "BAD_FILE",
      "file() reads local files, and was given a URL. To read that, use sqlTable with DuckDB's own functions.",
    );
  }
  if (pattern.includes("\0")) fail("BAD_FILE", "A path cannot hold a NUL character.");
  const stats = await fs()
    .promises.stat(pattern)
    .catch(() => undefined);
  if (stats?.isDirectory()) {
    refuseFile(pattern, `It is a folder. Name its files, as in "${paths().join(pattern, "*.csv")}".`);
  }
  // DuckDB is asked even for a plain path, so that its settings on which files it may read hold.
  const found = await ask("SELECT file FROM glob($1) ORDER BY file", stats ? literally(pattern) : pattern);
  if (!found.length) refuseFile(pattern, `There is no such file. A relative path starts from ${process.cwd()}.`);
  return found.map(([path]) => path as string);
}
