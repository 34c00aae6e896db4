import { plain } from "../../contract/request.js";
import type { Target } from "../../engines/storage.js";
import type { Scope } from "../scope.js";
import { transact } from "../transaction.js";
import { buildAndSwap, type Fill } from "./drafts.js";

/** Runs `fill`, all or nothing, on the connection where the table has to live. */
export async function building(scope: Scope, target: Target, fill: Fill): Promise<number> {
  const settle = target.temporary ? await scope.session.pin?.(target.table.name, scope.signal) : undefined;
  const { drafts } = target.storage;
  let created = false;
  try {
    const count = await (drafts
      ? buildAndSwap(scope, drafts, target, fill)
      : transact(scope, (inside) => fill(inside, target)));
    created = true;
    // Left behind on a pooled connection, it would show up in whatever got that connection next.
    if (target.temporary) scope.tx?.beforeCommit.push(plain(`DROP TABLE IF EXISTS ${target.sqlName}`));
    return count;
  } finally {
    settle?.(created);
  }
}
