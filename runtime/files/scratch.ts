// What is learnt of a file, and any clean copy of it, is kept for as long as the file stays the same and is in use.
import { fs, os, paths } from "./builtins.js";
import { refuseFile } from "./spec.js";

const KEEP_MS = 600_000;
/** A file that was changed this lately may change again and keep its time stamp. */
const SETTLE_MS = 2000;

/** Writes a temporary file from pieces of text, and gives its path. */
export type Save = (pieces: AsyncIterable<string>) => Promise<string>;

const known = new Map<string, { finding: Promise<unknown>; timer: NodeJS.Timeout }>();
let folder: string | undefined;
let count = 0;

function scratchPath(): string {
  if (!folder) {
    const made = (folder = fs().mkdtempSync(paths().join(os().tmpdir(), "tidychain-")));
    process.on("exit", () => fs().rmSync(made, { recursive: true, force: true }));
  }
  // A cleaner of temporary files may have removed it.
  fs().mkdirSync(folder, { recursive: true, mode: 0o700 });
  return paths().join(folder, String(++count));
}

/** The result of `examine`, which runs once for each `purpose` and state of the file. */
export async function remembered<T>(path: string, purpose: string, examine: (save: Save) => Promise<T>): Promise<T> {
  const stats = await fs()
    .promises.stat(path)
    .catch((error: Error) => refuseFile(path, `It cannot be read: ${error.message}.`));
  const unsettled = Math.abs(Date.now() - stats.ctimeMs) < SETTLE_MS ? ++count : 0;
  const key = [
    paths().resolve(path),
    stats.ino,
    stats.size,
    stats.mtimeMs,
    stats.ctimeMs,
    unsettled,
    path,
    purpose,
  ].join("\0");
  const entry = known.get(key);
  if (entry) return (entry.timer.refresh(), entry.finding as Promise<T>);

  let copy: string | undefined;
  const save: Save = async (pieces) => {
    await fs().promises.writeFile((copy ??= scratchPath()), pieces);
    return copy;
  };
  const forget = (): void => {
    known.delete(key);
    clearTimeout(timer);
    if (copy) fs().rm(copy, { force: true }, () => {});
  };
  const finding = examine(save);
  const timer = setTimeout(() => finding.then(forget, () => {}), KEEP_MS).unref();
  known.set(key, { finding, timer });
  finding.catch(forget);
  return finding;
}
