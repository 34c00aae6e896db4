import { plain } from "../../contract/request.js";
import type { Target } from "../../engines/storage.js";
import { run, type Scope } from "../scope.js";
import { transact } from "../transaction.js";
import { buildAndSwap, type Fill } from "./drafts.js";

/** Engines index a filled table faster than they do row after row. */
const indexing =
  (fill: Fill): Fill =>
  async (scope, target) => {
    const count = await fill(scope, target);
    for (const sql of target.storage.addIndexes(target)) await run(scope, plain(sql));
    return count;
  };

/** Runs `fill`, all or nothing, on the connection where the table has to live. */
export async function building(scope: Scope, target: Target, fill: Fill): Promise<number> {
  const settle = target.temporary ? await scope.session.pin?.(target.table.name, scope.signal) : undefined;
  const { drafts } = target.storage;
  let created = false;
  try {
    const count = await (drafts
      ? buildAndSwap(scope, drafts, target, indexing(fill))
      : transact(scope, (inside) => indexing(fill)(inside, target)));
    created = true;
    // Left behind on a pooled connection, it would show up in whatever got that connection next.
    if (target.temporary) scope.tx?.beforeCommit.push(plain(`DROP TABLE IF EXISTS ${target.sqlName}`));
    return count;
  } finally {
    settle?.(created);
  }
}
