// Runs requests on one client's connection. This is the one place that bounds the wait for an answer, and that says
// what a broken or silent connection means for the caller's data.
import type { Connection, Engine } from "../contract/driver.js";
import { TidychainError } from "../contract/errors.js";
import type { Awaitable, Cursor, Request, Result } from "../contract/request.js";
import { withGrace } from "./deadlines.js";
import type { Runner } from "./session.js";

export interface Supervised extends Runner {
  /** A transaction is open, as far as the steps that came through here tell. */
  inTransaction: boolean;
  /** The connection broke, or was hung up on. */
  isLost: boolean;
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

/** Before COMMIT, a lost connection rolls everything back. Only a write outside a transaction, or COMMIT, leaves doubt. */
const leavesDoubt = ({ step, writes, inTransaction }: Request): boolean =>
  step === "commit" || (!!writes && !inTransaction);

const isCleanUp = ({ step }: Request): boolean =>
  step === "rollback" || step === "rollbackToSavepoint" || step === "releaseSavepoint";

export function supervise(engine: Engine, connection: Connection, { isStateless, onSilence }: Supervision): Supervised {
  /** A statement that was given up on, on a connection that cannot be hung up. The next one has to follow it. */
  let unfinished: Promise<unknown> | undefined;
  let isDestroyed = false;
  let cursors = 0;

  function hangUp(): void {
    self.isLost = true;
    if (!isDestroyed) connection.destroy?.();
    isDestroyed = true;
  }

  function explain(thrown: unknown, request: Request): unknown {
    const { signal, inTransaction } = request;
    const error = engine.translate(thrown, request);
    if (!(error instanceof TidychainError)) return error;
    const neverSent = error.code === "CONNECTION_FAILED";
    if (!neverSent && error.code !== "CONNECTION_LOST") return error;
    // A client that cannot be hung up on may connect again by itself.
    self.isLost = !isStateless && !!connection.destroy;
    if (neverSent && inTransaction) {
      return recoded(error, "CONNECTION_LOST", "The connection was lost before this statement was sent.");
    }
    if (neverSent) return error;
    if (signal?.aborted) onSilence?.();
    if (leavesDoubt(request)) return recoded(error, "OUTCOME_UNKNOWN", `${error.message} ${UNKNOWN}`);
    return signal?.aborted ? signal.reason : error;
  }

  function giveUp(pending: Promise<unknown>, request: Request): unknown {
    const { reason } = request.signal!;
    // A cursor that shares its connection may only be waiting behind someone else's statement.
    if (!isStateless && !request.sharesConnection) {
      if (connection.destroy) {
        hangUp();
      } else {
        unfinished = pending;
        void Promise.allSettled([pending]).then(() => {
          if (unfinished === pending) unfinished = undefined;
        });
      }
      onSilence?.();
    }
    if (!leavesDoubt(request)) return reason;
    const problem = `${(reason as Error).message} The database did not answer the request to cancel.`;
    return new TidychainError("OUTCOME_UNKNOWN", `${problem} ${UNKNOWN}`);
  }

  /** Gives no promise where `step` gives none, which keeps a read on SQLite quick. */
  function perform<T>(request: Request, step: (request: Request) => Awaitable<T>): Awaitable<T> {
    let answer: Awaitable<T>;
    try {
      if (self.isLost) throw new TidychainError("CONNECTION_FAILED", "The connection has ended.");
      answer = unfinished ? Promise.allSettled([unfinished]).then(() => step(request)) : step(request);
    } catch (error) {
      throw explain(error, request);
    }
    // Under Jest, a client's promise is not of this realm's class.
    if (!(answer as Partial<Promise<T>> | undefined)?.then) return answer;
    const pending = Promise.resolve(answer).catch((error: unknown) => {
      throw explain(error, request);
    });
    return withGrace(pending, request.signal, () => giveUp(pending, request));
  }

  /** A rollback has to run after an abort too. Its signal only bounds the wait for it. */
  async function control(given: Request): Promise<Result> {
    const { step, isolation, statement } = given;
    const request = isCleanUp(given) ? { ...given, signal: undefined } : given;
    const texts = step === "begin" ? engine.begin(isolation) : [statement.text];
    for (const text of texts.slice(0, -1)) await connection.run(text, [], request);
    await (connection[step!] ?? connection.run).call(connection, texts.at(-1)!, [], request);
    if (step === "begin") self.inTransaction = true;
    if (step === "commit" || step === "rollback") self.inTransaction = false;
    return { rows: [] };
  }

  async function load(request: Request): Promise<Result> {
    // Nothing else can be sent during a load, and a cursor may fetch at any time.
    const canLoad = request.inTransaction && !cursors;
    return { rows: [], rowsAffected: canLoad ? await connection.load?.(request.load!, request) : undefined };
  }

  function dispatch(request: Request): Awaitable<Result> {
    if (request.step) return control(request);
    if (request.cleansUp) return engine.run(connection, { ...request, signal: undefined });
    request.signal?.throwIfAborted();
    return request.load ? load(request) : engine.run(connection, request);
  }

  const placed = (request: Request): Request => (self.inTransaction ? { ...request, inTransaction: true } : request);

  async function open(given: Request): Promise<Cursor> {
    const request = placed(given);
    request.signal?.throwIfAborted();
    const cursor = await perform(request, () => engine.open(connection, request));
    cursors++;
    return {
      next: () => perform(request, () => cursor.next()),
      close() {
        cursors--;
        return self.isLost ? undefined : perform(request, () => cursor.close());
      },
    };
  }

  const self: Supervised = {
    inTransaction: false,
    isLost: false,
    run: (request) => perform(placed(request), dispatch),
    open,
    hangUp,
  };
  return self;
}
