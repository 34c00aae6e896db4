// All or nothing on a client that has no transactions, but takes several statements as one.
import { rowsOf, type Run } from "../contract/blocks.js";
import type { Request, Result } from "../contract/request.js";
import { run, type Scope } from "./scope.js";

/** Such a client joins rows into statements by its own limits. */
export const rowByRow = ({ session }: Scope, rows: Run): Run =>
  session.takesBatches ? { ...rows, blocks: rowsOf(rows.blocks, rows.width) } : rows;

/** Gathers the statements of `work`, and then runs them together. One that `wants` rows is run at once. */
export async function inOneBatch(scope: Scope, work: (scope: Scope) => Promise<unknown>): Promise<Result> {
  const batch: Request[] = [];
  function gather(request: Request): Promise<Result> | Result {
    if (request.wants) return run(scope, request);
    batch.push(request);
    return { rows: [] };
  }
  await work({ ...scope, session: { ...scope.session, run: gather }, onQuery: undefined, trace: undefined });
  return batch.length ? run(scope, { ...batch.at(-1)!, batch, writes: true }) : { rows: [] };
}
