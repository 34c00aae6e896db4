// One connection of the pool: it runs statements in the shared session, and cancels them.
import { fail, TidychainError } from "../../contract/errors.js";
import type { Cursor, RawRow, Request, Result } from "../../contract/request.js";
import { GRACE_MS, onAbort } from "../../sessions/deadlines.js";
import type { ClosableConnection } from "../../sessions/own-pool.js";
import { isConnectionFault } from "../../sessions/retry.js";
import { openChannel } from "./channel.js";
import { execute, type Operation } from "./execution.js";
import { BY_OPERATION, type Caller, type InterruptAnswer } from "./messages.js";
import { planOf } from "./plan.js";
import type { Sessions } from "./session.js";

/** Milliseconds between attempts to interrupt a statement, which may not have started at the first. */
const INTERRUPT_INTERVAL = 250;
/** The server restarted, or the session expired. The statement was not run. */
const SESSION_GONE = /^\[INVALID_HANDLE\.SESSION_/;

export function openConnection(sessions: Sessions): ClosableConnection {
  const { packages, address } = sessions;
  const channel = openChannel(packages, address);
  const closed = new AbortController();
  /** The session of its temporary views. In any other, a lasting table would silently stand in for one of them. */
  let home: Caller | undefined;

  async function sessionFor({ signal, temporary }: Request): Promise<Caller> {
    if (home) return home;
    const starting = new AbortController();
    const listeners = [signal, closed.signal].map((each) => onAbort(each, () => starting.abort(each?.reason)));
    try {
      const session = await sessions.current(channel, starting.signal);
      if (temporary) home = session;
      return session;
    } catch (error) {
      // The connection may be silent, and this error keeps the pool from using it again.
      if (signal?.aborted) fail("CONNECTION_FAILED", "Spark did not start a session in time.");
      throw error;
    } finally {
      for (const stopListening of listeners) stopListening();
    }
  }

  /** Asks until the server says that it has interrupted the statement, or until the function that it gives is called. */
  function interrupt(operation: Operation, onInterrupted: () => void): () => void {
    async function ask(): Promise<void> {
      const request = { ...operation, by: BY_OPERATION };
      const answer = await channel.call<InterruptAnswer>("Interrupt", request, AbortSignal.timeout(GRACE_MS));
      if (!answer.operations?.length) return;
      clearInterval(timer);
      onInterrupted();
    }
    const timer = setInterval(() => Promise.allSettled([ask()]), INTERRUPT_INTERVAL);
    void Promise.allSettled([ask()]);
    return () => clearInterval(timer);
  }

  /** Frees what the server keeps of a statement, and stops it if it still runs. */
  function release(operation: Operation, failure: unknown): void {
    const request = { ...operation, all: {} };
    if (closed.signal.aborted || isConnectionFault(failure)) sessions.notify("ReleaseExecute", request);
    else void Promise.allSettled([channel.call("ReleaseExecute", request, AbortSignal.timeout(GRACE_MS))]);
  }

  async function* send(sql: string, params: unknown[], request: Request): AsyncGenerator<RawRow[], void> {
    const { signal, writes, atClose } = request;
    const session = await sessionFor(request);
    signal?.throwIfAborted();
    closed.signal.throwIfAborted();
    if (atClose) sessions.atClose.add(atClose);
    const operation = { ...session, operation: crypto.randomUUID() };
    const call = new AbortController();
    let stopInterrupting = (): void => {};
    let failure: unknown;

    function cancel(): void {
      stopInterrupting = interrupt(operation, () => {
        // Only its own answer tells whether a write got through.
        if (!writes) call.abort(signal?.reason);
      });
    }

    const listeners = [onAbort(signal, cancel), onAbort(closed.signal, () => call.abort(closed.signal.reason))];
    try {
      yield* execute(packages, channel, operation, planOf(sql, params, request), call.signal);
    } catch (error) {
      failure = error;
      if (error instanceof TidychainError || !SESSION_GONE.test((error as Error).message)) throw error;
      sessions.retire(session);
      fail("CONNECTION_FAILED", "Spark has lost the session: it expired, or the server was restarted.");
    } finally {
      for (const stopListening of listeners) stopListening();
      stopInterrupting();
      release(operation, failure);
    }
  }

  async function run(sql: string, params: unknown[], request: Request): Promise<Result> {
    const rows: RawRow[] = [];
    for await (const batch of send(sql, params, request)) for (const row of batch) rows.push(row);
    return { rows };
  }

  function stream(sql: string, params: unknown[], request: Request): Cursor {
    const batches = send(sql, params, request);
    return { next: async () => (await batches.next()).value ?? [], close: () => batches.return() };
  }

  async function close(reason?: TidychainError): Promise<void> {
    closed.abort(reason ?? new TidychainError("CONNECTION_LOST", "The connection to Spark was closed."));
    channel.close();
    // The pool takes the views for lost, so they must not be in the way of new ones.
    if (home && !sessions.isEnding) sessions.retire(home);
  }

  return { run, stream, close };
}
