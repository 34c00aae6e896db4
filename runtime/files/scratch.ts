// What is learnt of a file, and any clean copy of it, is kept for as long as the file stays the same and is in use.
import { fs, os, paths } from "./builtins.js";
import { refuseFile } from "./spec.js";

const KEEP_MS = 600_000;
/** A file that was changed this lately may change again and keep its time stamp. */
const SETTLE_MS = 2000;

/** Makes the clean copy of a file. */
export interface Copier {
  /** Writes a draft from pieces of text, in place of any earlier draft. */
  write(pieces: AsyncIterable<string>): Promise<void>;
  /**
   * Makes the draft the copy, and gives its path. It takes the place of the last copy of the same `form`, which stands
   * for all that a reader is told about it. So a query that is about to open the old copy can read the new one.
   */
  keep(form: string): string;
}

interface Copy {
  readonly path: string;
  /** Which look at the file made it. */
  turn: number;
}

/** One file, read for one purpose. */
interface Entry {
  /** The state of the file that `finding` is of. */
  state?: string;
  finding?: Promise<unknown>;
  readonly copies: Map<string, Copy>;
  readonly timer: NodeJS.Timeout;
  /** How many looks at the file are under way. */
  looks: number;
}

const known = new Map<string, Entry>();
let folder: string | undefined;
let count = 0;

function scratchPath(): string {
  if (!folder) {
    const made = fs().mkdtempSync(paths().join(os().tmpdir(), "tidychain-"));
    process.on("exit", () => fs().rmSync(made, { recursive: true, force: true }));
    folder = made;
  }
  // A cleaner of temporary files may have removed it.
  fs().mkdirSync(folder, { recursive: true, mode: 0o700 });
  return paths().join(folder, String(++count));
}

function entryFor(key: string): Entry {
  const expire = (): void => {
    if (entry.looks) return void entry.timer.refresh();
    known.delete(key);
    for (const { path } of entry.copies.values()) fs().rm(path, { force: true }, () => {});
  };
  const entry: Entry = known.get(key) ?? { copies: new Map(), looks: 0, timer: setTimeout(expire, KEEP_MS).unref() };
  known.set(key, entry);
  entry.timer.refresh();
  return entry;
}

async function look<T>(entry: Entry, examine: (copier: Copier) => Promise<T>): Promise<T> {
  const turn = ++count;
  let draft: string | undefined;
  entry.looks++;
  try {
    return await examine({
      write(pieces) {
        draft ??= scratchPath();
        return fs().promises.writeFile(draft, pieces);
      },
      keep(form) {
        const copy = entry.copies.get(form) ?? { path: scratchPath(), turn };
        entry.copies.set(form, copy);
        // A slow look at an older state of the file must not undo a later one.
        if (turn >= copy.turn) fs().renameSync(draft!, copy.path);
        copy.turn = Math.max(copy.turn, turn);
        return copy.path;
      },
    });
  } finally {
    entry.looks--;
    if (draft) fs().rmSync(draft, { force: true });
  }
}

/** The result of `examine`, which runs once for each `purpose` and state of the file. */
export async function remembered<T>(
  path: string,
  purpose: string,
  examine: (copier: Copier) => Promise<T>,
): Promise<T> {
  const stats = await fs()
    .promises.stat(path)
    .catch((error: Error) => refuseFile(path, `It cannot be read: ${error.message}.`));
  const unsettled = Math.abs(Date.now() - stats.ctimeMs) < SETTLE_MS ? ++count : 0;
  const state = [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs, unsettled].join();
  const entry = entryFor([paths().resolve(path), path, purpose].join("\0"));
  if (entry.state === state) return entry.finding as Promise<T>;

  const finding = look(entry, examine);
  entry.state = state;
  entry.finding = finding;
  finding.catch(() => {
    if (entry.finding === finding) entry.state = undefined;
  });
  return finding;
}
