import { finishedSql } from "../compiled/assemble.js";
import type { BulkWrite, Query, Statement, Value } from "../compiled/query.js";
import type { Cells } from "../compiled/rows.js";
import type { Outcome, RawRow, Request } from "../drivers/driver.js";
import type { Scope } from "./scope.js";

const BATCH_ROWS = 10_000;

/** Cuts rows into runs that leave out the same cells and repeat no `key`. The rows keep their order. */
export function* runsOf(rows: readonly Cells[], key?: readonly number[]): Generator<Cells[]> {
  let run: Cells[] = [];
  const keys = new Set<string>();
  for (const row of rows) {
    const first = run[0] ?? row;
    const spelling = key?.map((index) => row[index]).join("\0") ?? "";
    const differs = row.some((cell, index) => (cell === undefined) !== (first[index] === undefined));
    if (differs || run.length === BATCH_ROWS || keys.has(spelling)) {
      yield run;
      run = [];
      keys.clear();
    }
    run.push(row);
    if (key) keys.add(spelling);
  }
  if (run.length) yield run;
}

/** What a bulk statement's slots index: the run's cells, then for each a flag that says whether it is given. */
export function batchOf(run: readonly Cells[], { layout, width }: BulkWrite): Value[] {
  const first = run[0] ?? Array<null>(width).fill(null);
  const cells = first.map((cell, index) => (layout === "row" ? (cell ?? null) : run.map((row) => row[index] ?? null)));
  return [...cells, ...first.map((cell) => Number(cell !== undefined))];
}

/** Runs `insert(!!rows)` or `upsert`, all or nothing. */
export async function writeBulk(scope: Scope, { chain, values }: Query, statement: Statement): Promise<Outcome> {
  const bulk = statement.bulk as BulkWrite;
  const byRow = bulk.layout === "row";
  const runs = [...runsOf(values[0] as Cells[], byRow ? undefined : bulk.key)];
  const requestOf = (run: Cells[]): Request => {
    const batch = batchOf(run, bulk);
    const { text, slots } = finishedSql(statement, batch);
    return {
      text,
      slots,
      values: byRow ? batch.fill(null, 0, bulk.width) : batch,
      chain,
      functions: statement.functions,
      writes: true,
      each: byRow ? run : undefined,
    };
  };
  const runAll = async (inside: Scope): Promise<Outcome> => {
    const outcomes: Outcome[] = [];
    for (const run of runs) outcomes.push(await inside.run(requestOf(run)));
    return chain.columns.length ? (outcomes.flat() as RawRow[]) : (outcomes as number[]).reduce((a, b) => a + b, 0);
  };
  const statements = byRow ? (values[0] as Cells[]).length : runs.length;
  return statements > 1 ? scope.transaction(runAll) : runAll(scope);
}
