import { type Isolation, plain } from "../contract/request.js";
import { guarded, share } from "../sessions/turns.js";
import { unlessAborted } from "../sessions/deadlines.js";
import { fail, TidychainError } from "../contract/errors.js";
import { observe, type Scope, within } from "./scope.js";

let savepoints = 0;

/**
 * Runs `work` in a transaction, or in a savepoint if `outer` is in one already.
 * A failed statement spoils it on every engine, even if the error is caught: some engines have rolled back by then,
 * and would commit each later statement on its own.
 */
export async function transact<T>(outer: Scope, work: (scope: Scope) => Promise<T>, isolation?: Isolation): Promise<T> {
  const tx = outer.tx ?? { commit: ["COMMIT"] };
  const savepoint = outer.tx && `SAVEPOINT tidychain_${++savepoints}`;
  const opening = plain(savepoint ?? outer.driver.begin(isolation));
  const connection = await within(outer, {}, (scope) => observe(scope, opening, outer.session.reserve));
  // Not under the caller's signal: a rollback has to run after an abort too.
  const control = (text: string): Promise<unknown> =>
    within({ ...outer, signal: undefined }, {}, (scope) => observe(scope, plain(text), connection.query));
  let ended = false;

  const check = (): void => {
    if (tx.cause) {
      throw new TidychainError(
        "ROLLED_BACK",
        "A statement failed, so the transaction is rolled back. To go on after one, nest a transaction.",
        tx,
      );
    }
  };
  const session = share(
    guarded(connection, async (step) => {
      if (ended) fail("CLOSED", "The transaction has ended.");
      check();
      try {
        return await step();
      } catch (error) {
        throw (tx.cause = error);
      }
    }),
    outer.busyTimeout,
  );
  /** Waits for what was started and not awaited, so that none of it runs after the end. */
  const end = async (): Promise<void> => {
    const turn = await session.reserve(plain(""));
    ended = true;
    turn.release();
  };

  try {
    const result = await unlessAborted(work({ ...outer, session, tx }), outer.signal);
    await end();
    check();
    outer.signal?.throwIfAborted();
    for (const text of savepoint ? [`RELEASE ${savepoint}`] : tx.commit) await control(text);
    return result;
  } catch (error) {
    ended = true;
    await end().catch(() => {});
    tx.cause = undefined;
    try {
      for (const text of savepoint ? [`ROLLBACK TO ${savepoint}`, `RELEASE ${savepoint}`] : ["ROLLBACK"]) {
        await control(text);
      }
    } catch {
      // The engine has rolled everything back by itself, or the connection is gone. The first error says why.
      tx.cause = error;
    }
    throw error;
  } finally {
    connection.release();
  }
}
