// Two writes to one Parquet table share a scratch folder, which the first to end deletes with the other's rows in it.
// So those of this process take turns, on whichever connection they run.
import { unlessAborted } from "../../sessions/deadlines.js";

/** By the table's name in lower case. Tables of one name in two schemas only wait for nothing. */
const lastWrites = new Map<string, Promise<unknown>>();

export async function inTurn<T>(table: string, signal: AbortSignal | undefined, write: () => Promise<T>): Promise<T> {
  const key = table.toLowerCase();
  const before = lastWrites.get(key) ?? Promise.resolve();
  const own = unlessAborted(before, signal).then(write);
  const both = Promise.allSettled([before, own]).then(() => {
    if (lastWrites.get(key) === both) lastWrites.delete(key);
  });
  lastWrites.set(key, both);
  return own;
}
