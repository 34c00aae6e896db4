// `insert(!!rows)` and `upsert`. The compiled chain brings this code with it, so an app that only reads ships none.
import { finishedSql } from "../compiled/assemble.js";
import type { BulkWrite, Query, Statement } from "../compiled/query.js";
import type { Cells } from "../compiled/rows.js";
import type { Outcome, RawRow, Request } from "../drivers/driver.js";
import { columnLists } from "./column-lists.js";
import { repeatTuple } from "./repeat-tuple.js";
import { runsOf } from "./runs.js";
import { run, type Scope } from "./scope.js";
import { byShape } from "./shapes.js";
import { transact } from "./transaction.js";

const FEW_ROWS = 2000;

export interface BulkRequest extends Request {
  /** Runs in place of the request, which holds only the first row, to show and explain. */
  readonly writeAll?: (scope: Scope) => Promise<Outcome>;
}

export type BulkWriter = (query: Query, statement: Statement) => BulkRequest;

/** The statement's slots index the cells of `rows`, and then for each cell a flag that says whether it is given. */
function requestOf({ chain }: Query, statement: Statement, rows: readonly Cells[]): Request {
  const { layout, width, copy: into } = statement.bulk as BulkWrite;
  const first = rows[0] ?? Array<null>(width).fill(null);
  const cells = layout === "row" ? first.map((cell) => cell ?? null) : columnLists(rows, width);
  const values = [...cells, ...first.map((cell) => Number(cell !== undefined))];
  const { text, slots } = finishedSql(statement, values);
  const columns = into?.columns.filter((_, index) => first[index] !== undefined);
  const copy = into && columns?.length ? { table: into.table, columns, rows } : undefined;
  return { text, slots, values, chain, functions: statement.functions, writes: true, copy };
}

/** Writes all the rows, or none. */
async function writeRows(scope: Scope, query: Query, statement: Statement): Promise<Outcome> {
  const { layout, key, copy } = statement.bulk as BulkWrite;
  const rows = query.values[0] as Cells[];
  const byRow = layout === "row";
  const { lacksTransactions } = scope.driver;
  const runs = lacksTransactions ? byShape(rows) : runsOf(rows, byRow ? undefined : key, !!copy && !scope.signal);
  const writeRuns = async (inside: Scope): Promise<Outcome> => {
    const outcomes: Outcome[] = [];
    for (const batch of runs) {
      const request = requestOf(query, statement, batch);
      for (const part of byRow && batch.length > 1 ? repeatTuple(request, batch) : [request]) {
        outcomes.push(await run(inside, part));
      }
    }
    if (query.chain.columns.length) return outcomes.flat() as RawRow[];
    return (outcomes as number[]).reduce((sum, count) => sum + count, 0);
  };
  // One statement is all or nothing by itself. Many rows get a transaction anyway, which COPY needs.
  if (lacksTransactions || (runs.length <= 1 && rows.length <= (byRow ? 1 : FEW_ROWS))) return writeRuns(scope);
  try {
    return await transact(scope, writeRuns);
  } catch (error) {
    // It spoils an outer transaction as any failed statement does, however many statements it took.
    if (scope.tx) scope.tx.cause ??= error;
    throw error;
  }
}

export const bulkWriter: BulkWriter = (query, statement) => ({
  ...requestOf(query, statement, (query.values[0] as Cells[]).slice(0, 1)),
  writeAll: (scope) => writeRows(scope, query, statement),
});
