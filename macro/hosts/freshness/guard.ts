// Runs at the top of a module that Jest or @babel/register compiled. Their caches look at one file at a time.
import type { Stamp } from "./digest.js";
import { currentOutputApart, describeOutdated, outdatedBy, touch } from "./stamp.js";

/** For compiled code only. */
export function assertFresh(stamp: Stamp, advice: string): void {
  const changed = outdatedBy(stamp, currentOutputApart);
  if (!changed.length) return;
  touch(stamp.path, changed);
  throw new Error(`${describeOutdated(stamp.path, changed)} ${advice}`);
}
