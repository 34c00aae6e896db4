import { fail, TidychainError } from "../contract/errors.js";
import type { Isolation, Request } from "../contract/request.js";
import { unlessAborted } from "../sessions/deadlines.js";
import { guarded } from "../sessions/session.js";
import { begin, COMMIT, onSavepoint, ROLLBACK } from "../sessions/steps.js";
import { takingTurns } from "../sessions/turns.js";
import { observe, type Scope, type TransactionState, within } from "./scope.js";

let savepoints = 0;

interface Steps {
  readonly start: Request;
  readonly keep: readonly Request[];
  readonly undo: readonly Request[];
}

function stepsFor({ engine, tx }: Scope, isolation?: Isolation): Steps {
  if (!tx) return { start: begin(engine, isolation), keep: [COMMIT], undo: [ROLLBACK] };
  const name = `tidychain_${++savepoints}`;
  const release = onSavepoint("releaseSavepoint", "RELEASE SAVEPOINT", name);
  return {
    start: onSavepoint("savepoint", "SAVEPOINT", name),
    keep: [release],
    undo: [onSavepoint("rollbackToSavepoint", "ROLLBACK TO SAVEPOINT", name), release],
  };
}

function refuseIfSpoilt({ cause }: TransactionState): void {
  if (!cause) return;
  const problem = "A statement failed, so the transaction is rolled back. To go on after one, nest a transaction.";
  throw new TidychainError("ROLLED_BACK", problem, { cause });
}

/**
 * Runs `work` in a transaction, or in a savepoint if `outer` is in one already.
 * A failed statement spoils it on every engine, even if the error is caught: some engines have rolled back by then,
 * and would commit each later statement on its own.
 */
export async function transact<T>(outer: Scope, work: (scope: Scope) => Promise<T>, isolation?: Isolation): Promise<T> {
  const tx = outer.tx ?? { beforeCommit: [] };
  const { start, keep, undo } = stepsFor(outer, isolation);
  const connection = await within(outer, {}, (scope) => {
    return observe(scope, start, ({ signal }) => outer.session.reserve(signal, start));
  });
  let hasEnded = false;

  async function runAll(requests: readonly Request[]): Promise<void> {
    for (const request of requests) await within(outer, {}, (scope) => observe(scope, request, connection.run));
  }

  const session = takingTurns(
    guarded(connection, async (step) => {
      if (hasEnded) fail("CLOSED", "The transaction has ended.");
      refuseIfSpoilt(tx);
      try {
        return await step();
      } catch (error) {
        tx.cause = error;
        throw error;
      }
    }),
    outer.busyTimeout,
  );

  /** Waits for what was started and not awaited, so that none of it runs after the end. */
  async function end(): Promise<void> {
    const turn = await session.reserve();
    hasEnded = true;
    turn.release();
  }

  try {
    const result = await unlessAborted(work({ ...outer, session, tx }), outer.signal);
    await end();
    refuseIfSpoilt(tx);
    outer.signal?.throwIfAborted();
    await runAll(outer.tx ? keep : [...tx.beforeCommit, ...keep]);
    return result;
  } catch (error) {
    hasEnded = true;
    await end().catch(() => {});
    tx.cause = undefined;
    try {
      await runAll(undo);
    } catch {
      // The engine has rolled everything back by itself, or the connection is gone. The first error says why.
      tx.cause = error;
    }
    throw error;
  } finally {
    connection.release();
  }
}
