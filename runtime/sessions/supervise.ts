// The one place that bounds the wait for a client's answer, and that says what a broken or silent connection means for
// the caller's data.
import type { Connection, Engine } from "../contract/driver.js";
import { TidychainError } from "../contract/errors.js";
import type { Awaitable, Cursor, Request } from "../contract/request.js";
import { withGrace } from "./deadlines.js";
import { dispatcher, isPending } from "./dispatch.js";
import { withLoads } from "./loads.js";
import type { Runner } from "./session.js";

export interface Supervised extends Runner {
  /** Whether it is sound, and in no transaction. */
  isReusable(): boolean;
  /** Whether the connection broke, or was hung up on. */
  isLost(): boolean;
  /** Destroys the connection, unless that was done already. */
  hangUp(): void;
}

export interface Supervision {
  /** Each statement gets a connection of its own, so the fate of one says nothing of the next. */
  readonly isStateless?: boolean;
  /** Called when a cancelled statement got no answer. */
  readonly onSilence?: () => void;
}

const UNKNOWN = "Whether the write took effect is unknown, so it was not repeated. Check before you run it again.";

const recoded = (error: TidychainError, code: TidychainError["code"], message: string): TidychainError =>
  Object.assign(new TidychainError(code, message), { engineCode: error.engineCode });

export function supervise(engine: Engine, connection: Connection, { isStateless, onSilence }: Supervision): Supervised {
  const inner = dispatcher(engine.loadsInBulk ? withLoads(engine) : engine, connection);
  /** A statement that was given up on, on a connection that cannot be hung up. The next one has to follow it. */
  let unfinished: Promise<unknown> | undefined;
  let isLost = false;
  let isDestroyed = false;
  let failedToRollBack = false;

  function hangUp(): void {
    isLost = true;
    if (!isDestroyed) connection.destroy?.();
    isDestroyed = true;
  }

  /** Before COMMIT, a lost connection rolls everything back. Only COMMIT, or a write by itself, leaves doubt. */
  const leavesDoubt = ({ step, writes }: Request): boolean => step === "commit" || (!!writes && !inner.inTransaction);

  function explain(error: unknown, request: Request): unknown {
    failedToRollBack ||= request.step === "rollback";
    if (!(error instanceof TidychainError)) return error;
    const neverSent = error.code === "CONNECTION_FAILED";
    if (!neverSent && error.code !== "CONNECTION_LOST") return error;
    // A client that cannot be hung up on may connect again by itself.
    isLost = !isStateless && !!connection.destroy;
    if (neverSent && inner.inTransaction) {
      return recoded(error, "CONNECTION_LOST", "The connection was lost before this statement was sent.");
    }
    if (neverSent) return error;
    const { signal } = request;
    if (signal?.aborted) onSilence?.();
    if (leavesDoubt(request)) return recoded(error, "OUTCOME_UNKNOWN", `${error.message} ${UNKNOWN}`);
    return signal?.aborted ? signal.reason : error;
  }

  function abandon(pending: Promise<unknown>): void {
    if (connection.destroy) return hangUp();
    unfinished = pending;
    void Promise.allSettled([pending]).then(() => {
      if (unfinished === pending) unfinished = undefined;
    });
  }

  function giveUp(pending: Promise<unknown>, request: Request): unknown {
    const { reason } = request.signal!;
    // A cursor that shares its connection may only be waiting behind someone else's statement.
    if (!isStateless && !request.sharesConnection) {
      abandon(pending);
      onSilence?.();
    }
    if (!leavesDoubt(request)) return reason;
    const problem = `${(reason as Error).message} The database did not answer the request to cancel.`;
    return new TidychainError("OUTCOME_UNKNOWN", `${problem} ${UNKNOWN}`);
  }

  function perform<T>(request: Request, step: (request: Request) => Awaitable<T>): Awaitable<T> {
    let answer: Awaitable<T>;
    try {
      if (isLost) throw new TidychainError("CONNECTION_FAILED", "The connection has ended.");
      answer = unfinished ? Promise.allSettled([unfinished]).then(() => step(request)) : step(request);
    } catch (error) {
      throw explain(error, request);
    }
    if (!isPending(answer)) return answer;
    const pending = answer.catch((error: unknown) => Promise.reject(explain(error, request)));
    return withGrace(pending, request.signal, () => giveUp(pending, request));
  }

  async function open(request: Request): Promise<Cursor> {
    const cursor = await perform(request, inner.open);
    return {
      next: () => perform(request, cursor.next),
      close: () => (isLost ? undefined : perform(request, cursor.close)),
    };
  }

  return {
    isReusable: () => !isLost && !inner.inTransaction && !failedToRollBack,
    run: (request) => perform(request, inner.run),
    open,
    isLost: () => isLost,
    hangUp,
  };
}
