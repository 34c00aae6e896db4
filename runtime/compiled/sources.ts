import { type Query, valuesOf } from "../contract/query.js";

/** Fails if a chain with no values, which another one reads from, is not the chain that the build saw. */
export function checkSource(get: () => Query | undefined, fingerprint: string, label: string): void {
  let source: Query | undefined;
  try {
    source = get();
  } catch (error) {
    // Within a cycle of imports it may not exist yet, and its reader does not need it.
    if (!(error instanceof ReferenceError || error instanceof TypeError)) throw error;
  }
  if (source?.chain) valuesOf(source, fingerprint, label);
}
