// Fails a build in which webpack or Turbopack reused what Babel made of a module, though that is out of date.
import type { LoaderContext } from "webpack";
import type { Stamp } from "./digest.js";
import { describeOutdated, outdatedBy, touch } from "./stamp.js";

/** By answering in the pitching phase, this skips the other loaders, and its resource is never read. */
export function pitch(this: LoaderContext<{ check: string }>): string {
  const given = Buffer.from(this.getOptions().check, "base64url").toString();
  const [stamp, advice] = JSON.parse(given) as [Stamp, string];
  for (const [input, digest] of Object.entries(stamp.inputs)) {
    if (digest) this.addDependency(input);
    else this.addMissingDependency(input);
  }
  const changed = outdatedBy(stamp);
  if (changed.length) {
    touch(stamp.path, changed);
    this.emitError(Object.assign(new Error(`${describeOutdated(stamp.path, changed)} ${advice}`), { stack: "" }));
  }
  return "";
}
