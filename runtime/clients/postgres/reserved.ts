// A connection that is reserved from the client's pool.
import type { ReservedSql } from "postgres";
import type { Connection, PooledConnection } from "../../contract/driver.js";
import type { LoadTarget } from "../../contract/request.js";
import { copyActsAsInsert, copyStatement } from "../../engines/postgres/copy.js";
import { copyText } from "../../engines/postgres/copy-text.js";
import { requireCommitted } from "../../engines/postgres/engine.js";
import { type Pending, send, type Sender } from "./send.js";

/** What the connections of one pool share. */
export interface Shared {
  readonly sender: Sender;
  readonly prepare: boolean;
  /** The client refuses all other work while each of its connections is in a COPY, so one is always left. */
  copiesLeft: number;
}

async function copyRows(sender: Sender, target: LoadTarget): Promise<number> {
  const { pipeline } = process.getBuiltinModule("node:stream/promises");
  const stream = await sender.unsafe(copyStatement(target)).writable();
  await pipeline(copyText(target), stream);
  return (stream as typeof stream & { count: number }).count;
}

export function reservedConnection(reserved: ReservedSql, shared: Shared): PooledConnection {
  let last: Pending | undefined;
  const onStart = (pending: Pending): void => {
    last = pending;
  };
  const sender: Sender = { ...shared.sender, tag: reserved, unsafe: reserved.unsafe, onStart };
  /** What the last statement copied into. Its lock keeps that table as it is, so the next batch need not ask again. */
  let vetted: string | undefined;

  const run: Connection["run"] = (sql, params, request) => {
    const { chain, inTransaction } = request;
    vetted = undefined;
    // A named statement fails once after ALTER TABLE changes its result, which would spoil a transaction.
    return send(sender, sql, params, request, shared.prepare && !!chain && !(inTransaction && chain.columns.length));
  };

  return {
    run,
    commit: async (sql, params, request) => requireCommitted(await send(sender, sql, params, request, false)),
    async load(target, { signal }) {
      // The client cannot cancel a COPY.
      if (signal || shared.copiesLeft <= 0) return undefined;
      shared.copiesLeft--;
      try {
        const place = `${target.table} ${target.columns.join()}`;
        if (place !== vetted && !(await copyActsAsInsert(run, target))) return undefined;
        vetted = place;
        return await copyRows(sender, target);
      } finally {
        shared.copiesLeft++;
      }
    },
    release: () => reserved.release(),
    // The client has no way to hang up. It does so by itself once a cancel has gone unanswered for its
    // `cancel_timeout`, and it closes a connection that is released in a transaction.
    destroy() {
      Promise.resolve(last?.cancel()).catch(() => {});
      reserved.release();
    },
  };
}
