import type { Scalar } from "../compiled/query.js";
import { type Cells, rowCheck } from "../compiled/rows.js";
import { runsOf } from "../database/runs.js";
import { run, type Scope } from "../database/scope.js";
import { plain } from "../drivers/driver.js";
import { unlessAborted } from "../drivers/unless-aborted.js";
import { fail, kindOf } from "../errors.js";
import type { Table } from "../schema/table.js";
import { building } from "./building.js";
import { cellRuleOf } from "./cell-rules.js";
import { create, renumber } from "./create.js";
import { type CreateOptions, type Target, targetOf } from "./target.js";

export interface CopyOptions extends CreateOptions {
  /** Called after each batch with the number of rows written so far. They are committed together at the end. */
  readonly onProgress?: (rows: number) => unknown;
}

const BATCH_ROWS = 10_000;
const BATCH_LENGTH = 8_000_000;

type Source = Iterable<unknown> | AsyncIterable<unknown>;

/** Checks the rows and groups them, holding no more than one batch at a time. */
async function* batchesOf(rows: Source, { table, columns }: Target): AsyncGenerator<Cells[], void> {
  const checkRow = rowCheck(columns.map(cellRuleOf), true);
  const label = `the rows for ${JSON.stringify(table.name)}`;
  const sized = columns.flatMap(({ type }, position) => (/^(text|json|bytes|decimal)$/.test(type) ? [position] : []));
  let batch: Cells[] = [];
  let length = 0;
  let index = 0;
  const fills = (row: unknown): boolean => {
    const cells = checkRow(row, index++, label);
    for (const position of sized) length += (cells[position] as string | Uint8Array | null | undefined)?.length ?? 0;
    return batch.push(cells) === BATCH_ROWS || length > BATCH_LENGTH;
  };
  const take = (): Cells[] => {
    const full = batch;
    [batch, length] = [[], 0];
    return full;
  };
  // `for await` would spend a promise on each row of an array.
  if (Symbol.asyncIterator in rows) {
    for await (const row of rows) if (fills(row)) yield take();
  } else {
    for (const row of rows) if (fills(row)) yield take();
  }
  if (batch.length) yield take();
}

async function insert(scope: Scope, target: Target, batch: readonly Cells[]): Promise<void> {
  const { storage, sqlName, columns } = target;
  for (const alike of runsOf(batch)) {
    const isGiven = (_: unknown, index: number): boolean => alike[0]?.[index] !== undefined;
    const given = columns.filter(isGiven);
    const rows = (given.length === columns.length ? alike : alike.map((row) => row.filter(isGiven))) as Scalar[][];
    const requests = given.length
      ? storage.insert(sqlName, given, rows)
      : rows.map(() => plain(`INSERT INTO ${sqlName} ${storage.defaultRow ?? "DEFAULT VALUES"}`));
    for (const request of requests) await run(scope, request);
    const key = given.find(({ autoNumbers }) => autoNumbers);
    if (key) await renumber(scope, target, key.name);
  }
}

export async function copyTo(scope: Scope, table: Table, rows: Source, options: CopyOptions): Promise<number> {
  if (typeof rows !== "object" || !rows || !(Symbol.iterator in rows || Symbol.asyncIterator in rows)) {
    fail("BAD_VALUE", `copyTo takes an array, an iterable or an async iterable of rows; got ${kindOf(rows)}.`);
  }
  const target = targetOf(scope, table, options);
  const batches = batchesOf(rows, target);
  // A source that has stalled must not keep the transaction open past an abort.
  const next = (): Promise<IteratorResult<Cells[], void>> => unlessAborted(batches.next(), scope.signal);
  try {
    // The source may be a stream from this database, which has to start before the transaction takes the connection.
    let batch = await next();
    return await building(scope, target, async (inside, built) => {
      await create(inside, built);
      let written = 0;
      for (; !batch.done; batch = await next()) {
        await insert(inside, built, batch.value);
        written += batch.value.length;
        await options.onProgress?.(written);
        // On SQLite nothing else here lets a timer fire, or a progress bar draw.
        if (batch.value.length === BATCH_ROWS) await new Promise(setImmediate);
      }
      return written;
    });
  } finally {
    await Promise.allSettled([unlessAborted(batches.return(), scope.signal)]);
  }
}
