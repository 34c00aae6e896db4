// Chains within the application's `sql.begin`. The package fails that if any statement in it failed, unless the
// statement ran within its own `savepoint`, so nested transactions go through that method.
import type { Connection } from "../../contract/driver.js";
import { type Held, hold } from "../hold.js";

export interface TransactionSql {
  savepoint(work: (inside: TransactionSql) => Promise<void>): Promise<unknown>;
}

export function nestingIn(outer: TransactionSql, connectionOf: (sql: TransactionSql) => Connection): Connection {
  const levels: { readonly name?: string; readonly held: Held<TransactionSql> }[] = [];
  const innermost = (): TransactionSql => levels.at(-1)?.held.inside ?? outer;
  /** A savepoint that was rolled back is released afterwards, and has gone by then. */
  const take = (name?: string): Held<TransactionSql> | undefined =>
    levels.at(-1)?.name === name ? levels.pop()?.held : undefined;

  const start: Connection["begin"] = async (_sql, _params, { savepoint }) => {
    levels.push({ name: savepoint, held: await hold((work) => innermost().savepoint(work)) });
  };
  const keep: Connection["commit"] = (_sql, _params, { savepoint }) => take(savepoint)?.commit();
  const undo: Connection["rollback"] = (_sql, _params, { savepoint }) => take(savepoint)?.rollback();

  return {
    run: (...command) => connectionOf(innermost()).run(...command),
    begin: start,
    savepoint: start,
    commit: keep,
    releaseSavepoint: keep,
    rollback: undo,
    rollbackToSavepoint: undo,
  };
}
