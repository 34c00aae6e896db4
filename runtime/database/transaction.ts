import { type Awaitable, type Isolation, plain } from "../drivers/driver.js";
import { guarded, share } from "../drivers/share.js";
import { fail, TidychainError } from "../errors.js";
import { Scope } from "./scope.js";

let savepoints = 0;

/**
 * Runs `work` in a transaction, or in a savepoint if `outer` is one already.
 * A failed statement spoils it on every engine, even if the error is caught: some engines have rolled back by then,
 * and would commit each later statement on its own.
 */
export async function transact<T>(
  outer: Scope,
  work: (scope: Scope) => Awaitable<T>,
  isolation?: Isolation,
): Promise<T> {
  const { driver, options, signal, beforeCommit = new Set<string>() } = outer;
  const savepoint = outer.beforeCommit && `SAVEPOINT tidychain_${++savepoints}`;
  const opening = plain(savepoint ?? driver.begin(isolation), signal);
  const connection = await outer.observe(opening, () => outer.session.reserve(opening));
  // Not under `signal`: a rollback has to run after an abort too.
  const control = async (text: string): Promise<unknown> => {
    const [scope, done] = new Scope(driver, options, connection as never).limited();
    return scope.run(plain(text)).finally(done);
  };
  let ended = false;
  let cause: unknown;

  const check = (): void => {
    if (!cause) return;
    const message = "A statement failed, so the transaction is rolled back. To go on after one, nest a transaction.";
    throw new TidychainError("ROLLED_BACK", message, { cause });
  };
  const session = share(
    guarded(connection, async (step) => {
      if (ended) fail("CLOSED", "The transaction has ended. Await all of its work inside it.");
      check();
      try {
        return await step();
      } catch (error) {
        throw (cause = error);
      }
    }),
    options.busyTimeout,
  );
  /** Waits for what was started and not awaited, so that none of it runs after the end. */
  const end = async (): Promise<void> => {
    const turn = await session.reserve(plain(""));
    ended = true;
    turn.release();
  };

  try {
    const result = await work(new Scope(driver, options, session, signal, beforeCommit));
    await end();
    check();
    signal?.throwIfAborted();
    for (const text of savepoint ? [`RELEASE ${savepoint}`] : [...beforeCommit, "COMMIT"]) await control(text);
    return result;
  } catch (error) {
    ended = true;
    try {
      await end().catch(() => {});
      await control(savepoint ? `ROLLBACK TO ${savepoint}` : "ROLLBACK");
      if (savepoint) await control(`RELEASE ${savepoint}`);
    } catch {
      // The engine has rolled back by itself, or the connection is gone. The first error says why.
    }
    throw error;
  } finally {
    connection.release();
  }
}
