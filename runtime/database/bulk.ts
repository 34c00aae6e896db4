// `insert(!!rows)` and `upsert`. The compiled chain brings this code with it, so an app that only reads ships none.
import { finishedSql } from "../contract/assemble.js";
import { type Block, columnOf, countRows, type Run } from "../contract/blocks.js";
import type { Query } from "../contract/query.js";
import type { BulkWrite, Statement } from "../contract/statement.js";
import type { Outcome } from "../contract/driver.js";
import type { RawRow, Request } from "../contract/request.js";
import { storesIntegers } from "../engines/sqlite/affinity.js";
import { load, MANY_ROWS } from "./load.js";
import { repeatTuple } from "../engines/repeat-tuple.js";
import { gatheredRuns, partsOf, runsOf } from "./runs.js";
import { run, type Scope } from "./scope.js";
import { transact } from "./transaction.js";

export interface BulkRequest extends Request {
  /** Runs in place of the request, which holds only the first row, to show and explain. */
  readonly writeAll?: (scope: Scope) => Promise<Outcome>;
}

export type BulkWriter = (query: Query, statement: Statement) => BulkRequest;

/** `BulkWrite` says what the statement's slots index. */
function requestOf({ chain }: Query, statement: Statement, blocks: readonly Block[], uncast = false): Request {
  const { layout, width } = statement.bulk as BulkWrite;
  const first = blocks[0]?.slice(0, width) ?? Array<null>(width).fill(null);
  const cells = first.map((cell, column) => (layout === "row" ? (cell ?? null) : columnOf(blocks, width, column)));
  const values = [...cells, ...first.map((cell) => Number(cell !== undefined)), Number(uncast)];
  const { text, slots } = finishedSql(statement, values);
  return { text, slots, values, chain, functions: statement.functions, writes: true };
}

/** Writes all the rows, or none. */
async function writeRows(scope: Scope, query: Query, statement: Statement): Promise<Outcome> {
  const { layout, width, key, copy, integers } = statement.bulk as BulkWrite;
  const blocks = query.values[0] as Block[];
  const count = countRows(blocks, width);
  const byRow = layout === "row";
  const { lacksTransactions } = scope.driver;
  const parts = lacksTransactions
    ? gatheredRuns(blocks, width)
    : runsOf(blocks, width).flatMap((whole) => partsOf(whole, byRow ? undefined : key, !!copy && !scope.signal));

  async function writeParts(inside: Scope): Promise<Outcome> {
    const uncast = !!integers && count >= MANY_ROWS && (await storesIntegers(inside, integers));
    const insertOf = (part: Run): Request => requestOf(query, statement, part.blocks, uncast);
    const outcomes: Outcome[] = [];
    for (const part of parts) {
      const loaded = copy && (await load(inside, part, copy, insertOf));
      if (loaded !== undefined) {
        outcomes.push(loaded);
        continue;
      }
      for (const request of byRow && count > 1 ? repeatTuple(insertOf(part), part) : [insertOf(part)]) {
        outcomes.push(await run(inside, request));
      }
    }
    if (query.chain.columns.length) return outcomes.flat() as RawRow[];
    return (outcomes as number[]).reduce((sum, changed) => sum + changed, 0);
  }

  // One statement is all or nothing by itself. Many rows get a transaction anyway, which COPY needs.
  const isOneStatement = byRow ? count <= 1 : count < MANY_ROWS && parts.length <= 1;
  if (lacksTransactions || isOneStatement) return writeParts(scope);
  try {
    return await transact(scope, writeParts);
  } catch (error) {
    // It spoils an outer transaction as any failed statement does, however many statements it took.
    if (scope.tx) scope.tx.cause ??= error;
    throw error;
  }
}

export const bulkWriter: BulkWriter = (query, statement) => {
  const first = (query.values[0] as Block[])[0]?.slice(0, (statement.bulk as BulkWrite).width);
  return {
    ...requestOf(query, statement, first ? [first] : []),
    writeAll: (scope) => writeRows(scope, query, statement),
  };
};
