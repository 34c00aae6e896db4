// Watches a file's dependencies from within a watcher that cannot be told of them. It keeps no process alive.
import { statSync, watchFile } from "node:fs";
import type { Stamp } from "./digest.js";
import { outdatedBy } from "./stamp.js";

const POLL_MILLISECONDS = 300;

interface Watched {
  readonly stamp: Stamp;
  readonly modified: number | undefined;
  readonly onOutdated: (changed: string[]) => void;
}

const watched = new Map<string, Watched>();
const polled = new Set<string>();

const modifiedAt = (path: string): number | undefined => statSync(path, { throwIfNoEntry: false })?.mtimeMs;

function checkUsersOf(input: string): void {
  for (const [path, { stamp, modified, onOutdated }] of watched) {
    // A file that has changed itself is the watcher's own business.
    if (!(input in stamp.inputs) || modifiedAt(path) !== modified) continue;
    const changed = outdatedBy(stamp);
    if (changed.length) onOutdated(changed);
  }
}

/** Calls back when another file's change outdates the code, until the file is compiled again. */
export function whenOutdated(stamp: Stamp, onOutdated: Watched["onOutdated"]): void {
  watched.set(stamp.path, { stamp, modified: modifiedAt(stamp.path), onOutdated });
  for (const input of Object.keys(stamp.inputs).filter((each) => !polled.has(each))) {
    polled.add(input);
    watchFile(input, { persistent: false, interval: POLL_MILLISECONDS }, () => checkUsersOf(input));
  }
}
