import { type Block, countRows, type Run } from "../../contract/blocks.js";
import { rowByRow } from "../batch.js";
import { load, MANY_ROWS } from "../load.js";
import { runsOf } from "../runs.js";
import { run, type Scope } from "../scope.js";
import { plain, type Request } from "../../contract/request.js";
import { sleep, unlessAborted } from "../../sessions/deadlines.js";
import { fail, kindOf } from "../../contract/errors.js";
import type { Table } from "../../schema/table.js";
import { BATCH_ROWS, batchesOf, type Source } from "./batches.js";
import { building } from "./building.js";
import { addKey, create, renumber } from "./create.js";
import type { Target } from "../../engines/storage.js";
import { type CreateOptions, targetOf } from "./target.js";

export interface CopyOptions extends CreateOptions {
  /** Called after each batch with the number of rows written so far. They are committed together at the end. */
  readonly onProgress?: (rows: number) => unknown;
}

async function insert(scope: Scope, { storage, sqlName, columns }: Target, rows: Run): Promise<void> {
  const given = rows.given.map((position) => columns[position]!);
  if (!given.length && !storage.supplied) {
    const request = plain(`INSERT INTO ${sqlName} ${storage.defaultRow ?? "DEFAULT VALUES"}`);
    for (let left = countRows(rows.blocks, rows.width); left > 0; left--) await run(scope, request);
    return;
  }
  const names = {
    table: sqlName,
    columns: columns.map(({ name }) => storage.quote(name)),
    types: columns.map(({ type, storedAs }) => (storedAs && storedAs !== "withoutZone" ? "integer" : type)),
  };
  const insertsOf = (some: Run): Request[] => storage.insert(sqlName, given, some, columns);
  if ((await load(scope, rows, names, (first) => insertsOf(first)[0]!)) !== undefined) return;
  for (const request of insertsOf(rowByRow(scope, rows))) await run(scope, request);
}

/** Inserts batches, and keeps automatic numbers ahead of the keys that rows give. */
function writerFor(scope: Scope, target: Target): { write(batch: Block[]): Promise<void>; end(): Promise<void> } {
  const key = target.columns.findIndex(({ autoNumbers }) => autoNumbers);
  let isBehind = false;
  async function catchUp(): Promise<void> {
    if (isBehind) await renumber(scope, target, target.columns[key]!.name);
    isBehind = false;
  }
  return {
    async write(batch) {
      for (const rows of runsOf(batch, target.columns.length)) {
        if (rows.given.includes(key)) isBehind = true;
        else await catchUp();
        await insert(scope, target, rows);
      }
    },
    end: catchUp,
  };
}

export async function copyTo(scope: Scope, table: Table, rows: Source, options: CopyOptions): Promise<number> {
  if (typeof rows !== "object" || !rows || !(Symbol.iterator in rows || Symbol.asyncIterator in rows)) {
    fail("BAD_VALUE", `copyTo takes an array, an iterable or an async iterable of rows; got ${kindOf(rows)}.`);
  }
  const target = targetOf(scope, table, options);
  const width = target.columns.length;
  const batches = batchesOf(rows, target);
  // A source that has stalled must not keep the transaction open past an abort.
  const next = (): Promise<IteratorResult<Block[], void>> => unlessAborted(batches.next(), scope.signal);
  try {
    // The source may be a stream from this database, which has to start before the transaction takes the connection.
    let batch = await next();
    return await building(scope, target, async (inside, built) => {
      const keysLast = built.storage.addsKeyLast && !batch.done && countRows(batch.value, width) >= MANY_ROWS;
      await create(inside, built, !keysLast);
      const writer = writerFor(inside, built);
      let written = 0;
      for (; !batch.done; batch = await next()) {
        await writer.write(batch.value);
        const count = countRows(batch.value, width);
        written += count;
        await options.onProgress?.(written);
        // On SQLite nothing else here lets a timer fire, or a progress bar draw.
        if (count === BATCH_ROWS) await sleep(0);
      }
      if (keysLast) await addKey(inside, built);
      await writer.end();
      return written;
    });
  } finally {
    await Promise.allSettled([unlessAborted(batches.return(), scope.signal)]);
  }
}
