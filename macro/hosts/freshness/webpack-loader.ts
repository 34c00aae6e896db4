// Fails a webpack build in which babel-loader reused a module that is out of date.
import type { LoaderContext } from "webpack";
import type { Stamp } from "./digest.js";
import { describeOutdated, outdatedBy, touch } from "./stamp.js";

const ADVICE =
  "If this error stays, delete babel-loader's cacheDirectory. " +
  'With the plugin "tidychain/babel" in the Babel configuration, it follows such changes by itself.';

/** By answering in the pitching phase, this skips the other loaders, and its resource is never read. */
export function pitch(this: LoaderContext<unknown>): string {
  const stamp = JSON.parse(Buffer.from(String(this.query).slice(1), "base64url").toString()) as Stamp;
  for (const [input, digest] of Object.entries(stamp.inputs)) {
    if (digest) this.addDependency(input);
    else this.addMissingDependency(input);
  }
  const changed = outdatedBy(stamp);
  if (changed.length) {
    touch(stamp.path, changed);
    this.emitError(Object.assign(new Error(`${describeOutdated(stamp.path, changed)} ${ADVICE}`), { stack: "" }));
  }
  return "";
}
