import { plain } from "../../contract/request.js";
import type { Target } from "../../engines/storage.js";
import { inOneBatch } from "../batch.js";
import { run, type Scope } from "../scope.js";
import { transact } from "../transaction.js";
import { explainExisting } from "./create.js";
import { buildAndSwap, type Fill } from "./drafts.js";

/** Engines index a filled table faster than they do row after row. */
const indexing =
  (fill: Fill): Fill =>
  async (scope, target) => {
    const count = await fill(scope, target);
    for (const sql of target.storage.addIndexes(target)) await run(scope, plain(sql));
    return count;
  };

async function allOrNothing(scope: Scope, target: Target, fill: Fill): Promise<number> {
  const { drafts } = target.storage;
  if (drafts) return buildAndSwap(scope, drafts, target, fill);
  if (!scope.session.takesBatches) return transact(scope, (inside) => fill(inside, target));
  let count = 0;
  const gathering = inOneBatch(scope, async (inside) => {
    count = await fill(inside, target);
  });
  await gathering.catch((error: unknown) => Promise.reject(explainExisting(error, target)));
  return count;
}

/** Runs `fill`, all or nothing, on the connection where the table has to live. */
export async function building(scope: Scope, target: Target, fill: Fill): Promise<number> {
  const settle = target.temporary ? await scope.session.pin?.(target.table.name, scope.signal) : undefined;
  let created = false;
  try {
    const count = await allOrNothing(scope, target, indexing(fill));
    created = true;
    // Left behind on a pooled connection, it would show up in whatever got that connection next.
    if (target.temporary) scope.tx?.beforeCommit.push(plain(`DROP TABLE IF EXISTS ${target.sqlName}`));
    return count;
  } finally {
    settle?.(created);
  }
}
