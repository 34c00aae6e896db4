// Hands each request to the engine, or to the connection's method for it, and translates what they throw.
import type { Connection, Engine } from "../contract/driver.js";
import type { Awaitable, Cursor, Request, Result } from "../contract/request.js";
import type { Runner } from "./session.js";

export interface Dispatcher extends Runner {
  /** A transaction is open, as far as the steps that came through here tell. */
  inTransaction: boolean;
}

/** Under Jest, a client's promise is not of this realm's class. */
export const isPending = <T>(answer: Awaitable<T>): answer is Promise<T> => !!(answer as Partial<Promise<T>>)?.then;

export function dispatcher(engine: Engine, connection: Connection): Dispatcher {
  /** Gives no promise where `step` gives none, which keeps a read on SQLite quick. */
  function translating<T>(request: Request, step: (request: Request) => Awaitable<T>): Awaitable<T> {
    try {
      const answer = step(request);
      if (!isPending(answer)) return answer;
      return Promise.resolve(answer).catch((error: unknown) => Promise.reject(engine.translate(error, request)));
    } catch (error) {
      throw engine.translate(error, request);
    }
  }

  async function control(given: Request): Promise<Result> {
    const { step, isolation, statement } = given;
    // What cleans up has to run after an abort too.
    const request = step === "begin" || step === "commit" ? given : { ...given, signal: undefined };
    request.signal?.throwIfAborted();
    // Where the engine has rolled back by itself, ROLLBACK fails.
    if (step === "rollback") self.inTransaction = false;
    const texts = step === "begin" ? engine.begin(isolation) : [statement.text];
    for (const text of texts.slice(0, -1)) await connection.run(text, [], request);
    await (connection[step!] ?? connection.run).call(connection, texts.at(-1)!, [], request);
    if (step === "begin") self.inTransaction = true;
    if (step === "commit") self.inTransaction = false;
    return { rows: [] };
  }

  function run(request: Request): Awaitable<Result> {
    if (request.step) return control(request);
    if (request.cleansUp) return engine.run(connection, { ...request, signal: undefined });
    request.signal?.throwIfAborted();
    return engine.run(connection, request);
  }

  async function open(request: Request): Promise<Cursor> {
    request.signal?.throwIfAborted();
    const cursor = await engine.open(connection, request);
    return {
      next: () => translating(request, () => cursor.next()),
      close: () => translating(request, () => cursor.close()),
    };
  }

  const placed = (request: Request): Request => (self.inTransaction ? { ...request, inTransaction: true } : request);

  const self: Dispatcher = {
    inTransaction: false,
    run: (request) => translating(placed(request), run),
    open: (request) => translating(placed(request), open),
  };
  return self;
}
