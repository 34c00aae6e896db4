// A client's own way to store many rows, such as COPY, in place of an INSERT that does the same.
import { countRows, type Run } from "../contract/blocks.js";
import type { LoadTarget, Request } from "../contract/request.js";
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
  names: Pick<LoadTarget, "table" | "columns" | "types">,
  insertOf: (first: Run) => Request,
): Promise<number | undefined> {
  const { blocks, width, given } = rows;
  if (!scope.engine.loadsInBulk || !given.length || countRows(blocks, width) < MANY_ROWS) return undefined;
  const ofGiven = <T>(all: readonly T[]): T[] => given.map((column) => all[column]!);
  const target = {
    ...rows,
    table: names.table,
    columns: ofGiven(names.columns),
    types: names.types && ofGiven(names.types),
  };
  const insert = insertOf({ ...rows, blocks: [blocks[0]!.slice(0, width)] });
  let isDeclined = false;
  const onQuery: Scope["onQuery"] = (event) => (isDeclined ? undefined : scope.onQuery?.(event));
  // The cells are its values, so that they are kept out of error messages.
  return observe({ ...scope, onQuery }, { ...insert, values: [blocks], load: target }, async (request) => {
    const { rowsAffected } = await scope.session.run(request);
    isDeclined = rowsAffected === undefined;
    return rowsAffected;
  });
}
