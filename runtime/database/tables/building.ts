import { run, type Scope } from "../scope.js";
import { transact } from "../transaction.js";
import { plain } from "../../contract/request.js";
import { fail } from "../../contract/errors.js";
import type { Target } from "../../engines/storage.js";
import { targetOf } from "./target.js";

/** Creates `target` and writes its rows. */
type Fill = (scope: Scope, target: Target) => Promise<number>;

/** Runs `fill`, all or nothing, on the connection where the table has to live. */
export async function building(scope: Scope, target: Target, fill: Fill): Promise<number> {
  const settle = target.temporary ? await scope.session.pin?.(target.table.name, scope.signal) : undefined;
  let created = false;
  try {
    const count = await (target.storage.swap
      ? buildAndSwap(scope, target, fill)
      : transact(scope, (inside) => fill(inside, target)));
    created = true;
    // Left behind on a pooled connection, it would show up in whatever got that connection next.
    if (target.temporary) scope.tx?.beforeCommit.push(plain(`DROP TABLE IF EXISTS ${target.sqlName}`));
    return count;
  } finally {
    settle?.(created);
  }
}

async function buildAndSwap(scope: Scope, target: Target, fill: Fill): Promise<number> {
  const { table, storage, temporary } = target;
  if (scope.tx) fail("UNSUPPORTED", `${scope.engine.dialect} cannot create a table inside a transaction.`);
  const name = `tidychain_draft_${Math.random().toString(36).slice(2)}`;
  const draft = targetOf(scope, { ...table, name }, { temporary });
  const connection = await scope.session.reserve(scope.signal);
  const inside = { ...scope, session: { ...scope.session, run: connection.run } };
  try {
    const count = await fill(inside, draft);
    scope.signal?.throwIfAborted();
    for (const text of storage.swap?.(draft.sqlName, target.sqlName, target) ?? []) {
      await run({ ...inside, signal: undefined }, plain(text));
    }
    return count;
  } finally {
    await Promise.allSettled([run({ ...inside, signal: undefined }, plain(`DROP TABLE IF EXISTS ${draft.sqlName}`))]);
    connection.release();
  }
}
