// A driver's own way to store many rows, such as COPY, in place of an INSERT that does the same.
import { countRows, type Run } from "../contract/blocks.js";
import { type CopyTarget, DECLINED } from "../contract/driver.js";
import type { Request } from "../contract/request.js";
import { observe, type Scope } from "./scope.js";

/** Below this, the extra round trips cost more than they save. */
export const MANY_ROWS = 2000;

/**
 * Gives the number of rows, or `undefined` if it wrote none and INSERT has to.
 * `names` has all the table's columns. Logs and errors show the INSERT that `insertOf` makes for the first row.
 */
export async function load(
  scope: Scope,
  rows: Run,
  names: Pick<CopyTarget, "table" | "columns" | "types">,
  insertOf: (first: Run) => Request,
): Promise<number | undefined> {
  const { blocks, width, given } = rows;
  if (!scope.driver.loads || !given.length || countRows(blocks, width) < MANY_ROWS) return undefined;
  const ofGiven = <T>(all: readonly T[]): T[] => given.map((column) => all[column]!);
  const copy = {
    ...rows,
    table: names.table,
    columns: ofGiven(names.columns),
    types: names.types && ofGiven(names.types),
  };
  const insert = insertOf({ ...rows, blocks: [blocks[0]!.slice(0, width)] });
  let declined = false;
  const onQuery: Scope["onQuery"] = (event) => (declined ? undefined : scope.onQuery?.(event));
  // The cells are its values, so that they are kept out of error messages.
  const request = { ...insert, slots: [], values: [blocks], copy };
  return observe({ ...scope, onQuery }, request, async (signalled) => {
    const outcome = await scope.session.query(signalled);
    declined = outcome === DECLINED;
    return declined ? undefined : (outcome as number);
  });
}
