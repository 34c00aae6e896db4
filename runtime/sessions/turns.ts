import { TidychainError } from "../contract/errors.js";
import type { Awaitable, Request, Result } from "../contract/request.js";
import { onAbort } from "./deadlines.js";
import { guarded, type Runner, type Session } from "./session.js";

/**
 * Lets callers take turns on one connection, so that nothing from outside a transaction becomes part of it.
 * A transaction that awaits such outside work would wait for ever. So a caller gives up once it has waited for
 * `busyTimeout` milliseconds in which the transaction ran nothing.
 */
export function takingTurns(runner: Runner, busyTimeout = 5000): Session {
  const waiting = new Set<() => void>();
  let isTaken = false;
  let steps = 0;
  let running = 0;

  async function take(signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    if (isTaken) return waitForTurn(signal);
    isTaken = true;
  }

  const waitForTurn = (signal?: AbortSignal): Promise<void> =>
    new Promise((resolve, reject) => {
      let seen = steps;
      const wake = (error?: unknown): void => {
        waiting.delete(wake);
        clearInterval(timer);
        stopListening();
        if (error) reject(error);
        else resolve();
      };
      const timer = setInterval(() => {
        if (running || seen !== steps) seen = steps;
        else wake(new TidychainError("BUSY", "An idle transaction holds the connection. Inside one, use its `tx`."));
      }, busyTimeout);
      const stopListening = onAbort(signal, () => wake(signal?.reason));
      waiting.add(wake);
    });

  function release(): void {
    const [next] = waiting;
    isTaken = !!next;
    next?.();
  }

  async function watch<T>(step: () => Awaitable<T>): Promise<T> {
    running++;
    try {
      return await step();
    } finally {
      running--;
      steps++;
    }
  }

  const watched = guarded(runner, watch);

  async function inTurn<T>(request: Request, step: (request: Request) => Awaitable<T>): Promise<T> {
    await take(request.signal);
    try {
      return await step(request);
    } finally {
      release();
    }
  }

  /** A client that answers at once needs no turn. */
  function run(request: Request): Awaitable<Result> {
    if (isTaken) return inTurn(request, watched.run);
    const answer = runner.run(request);
    if (!("then" in answer)) return answer;
    isTaken = true;
    return watch(() => answer).finally(release);
  }

  return {
    run,
    open: (request) => inTurn(request, watched.open),
    async reserve(signal, opening) {
      await take(signal);
      try {
        if (opening) await watched.run({ ...opening, signal });
      } catch (error) {
        release();
        throw error;
      }
      return { ...watched, release };
    },
  };
}
