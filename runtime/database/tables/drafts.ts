// For an engine that cannot roll back DDL: the table is filled under another name, and then put in place.
import { fail, hasCode, TidychainError } from "../../contract/errors.js";
import { plain, type Request, type Result } from "../../contract/request.js";
import { type Drafts, newDraftName, type Target } from "../../engines/storage.js";
import { run, type Scope } from "../scope.js";
import { targetOf } from "./target.js";

/** Creates `target` and writes its rows. */
export type Fill = (scope: Scope, target: Target) => Promise<number>;

const drop = ({ sqlName }: Target): Request => ({ ...plain(`DROP TABLE IF EXISTS ${sqlName}`), writes: true });

/** Drops what a killed process has left beside the target. Failing at that is no reason to give up. */
async function dropAbandoned(scope: Scope, drafts: Drafts, target: Target): Promise<void> {
  try {
    const { rows } = await drafts.abandoned((request) => run(scope, request), target);
    for (const [name] of rows) {
      await run(scope, drop(targetOf(scope, { ...target.table, name: String(name) }, {})));
    }
  } catch (error) {
    if (!hasCode(error, "DATABASE")) throw error;
  }
}

/** Whatever became of a write to the draft, the table itself is as it was. */
function withoutDoubt(error: unknown, { signal }: Scope): unknown {
  if (!hasCode(error, "OUTCOME_UNKNOWN")) return error;
  return signal?.reason ?? new TidychainError("CONNECTION_LOST", "The connection was lost, and no table was changed.");
}

export async function buildAndSwap(scope: Scope, drafts: Drafts, target: Target, fill: Fill): Promise<number> {
  const { table, temporary } = target;
  if (scope.tx) fail("UNSUPPORTED", `${scope.engine.dialect} cannot create a table inside a transaction.`);
  const name = newDraftName();
  const draft = targetOf(scope, { ...table, name }, { temporary });
  const connection = await scope.session.reserve(scope.signal, plain("SELECT 1"));
  const runningWith = (more: Partial<Request>): Scope => ({
    ...scope,
    session: { ...scope.session, run: (request) => connection.run({ ...request, ...more }) },
  });
  const inside = runningWith({ temporary });
  const runInside = (request: Request): Promise<Result> => run(inside, request);
  const cleanUp = (request: Request): Promise<unknown> =>
    Promise.allSettled([runInside({ ...request, cleansUp: true })]);

  async function fillDraft(): Promise<number> {
    await drafts.requireCreatable?.(runInside, target);
    if (!temporary && target.overwrite) await drafts.requireReplaceable?.(runInside, target);
    if (!temporary || drafts.alwaysLast) await dropAbandoned(inside, drafts, target);
    // A server that has no such locks also finds no draft abandoned by them.
    if (!temporary && drafts.claim) await Promise.allSettled([runInside(plain(drafts.claim(name)))]);
    return fill(runningWith({ temporary, writes: true }), draft);
  }

  try {
    const count = await fillDraft().catch((error: unknown) => Promise.reject(withoutDoubt(error, scope)));
    await drafts.swap(runInside, draft, target);
    return count;
  } finally {
    await cleanUp(drop(draft));
    if (!temporary && drafts.unclaim) await cleanUp(plain(drafts.unclaim(name)));
    connection.release();
  }
}
