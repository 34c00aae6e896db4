// Drizzle's database and its transactions are thin shells around a client, which `wrap` then takes as it takes any.
import { fail } from "../contract/errors.js";
import type { Backend } from "../database/backend.js";

/** A database or a transaction of Drizzle's. */
export interface DrizzleHandle {
  select(): unknown;
  transaction(...args: never[]): unknown;
}

interface Shell {
  readonly session?: { readonly tx?: object; readonly client?: object };
  readonly rollback?: unknown;
}

/** The client inside, or what was given if it is none of Drizzle's. */
export function clientIn(given: unknown): unknown {
  const session = (given as Shell | undefined)?.session;
  return session?.tx ?? session?.client ?? given;
}

/**
 * The backend of the client inside `given`. If that is a transaction, it refuses work once `isOpen` says that this has
 * ended, as the client would run it outside of any; and it leaves the client open.
 */
export function forHandle(given: unknown, backend: Backend, isOpen: () => boolean): Backend {
  if (clientIn(given) === given || !(given as Shell).rollback) return backend;
  const { session } = backend;
  const checked =
    <Args extends unknown[], T>(step: (...args: Args) => T) =>
    (...args: Args): T =>
      isOpen() ? step(...args) : fail("CLOSED", "Drizzle's transaction has ended.");
  return {
    ...backend,
    session: {
      run: checked(session.run),
      open: checked(session.open),
      // On SQLite the transaction's function is synchronous, and ends before a write of many rows has started.
      reserve: (...args) => Promise.resolve().then(() => checked(session.reserve)(...args)),
    },
    close() {},
  };
}
