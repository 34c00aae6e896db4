// What the database sees of any driver.
import type { Awaitable, Cursor, Request, Result } from "../contract/request.js";

/** Takes requests, and throws only `TidychainError`s. Its methods are called without their object. */
export interface Runner {
  run(request: Request): Awaitable<Result>;
  open(request: Request): Awaitable<Cursor>;
}

/** A connection that nobody else uses until it is released. */
export interface Reserved extends Runner {
  release(): void;
  /** Whether it broke, or was hung up on. Only a pool says. */
  isLost?(): boolean;
}

/** Takes any number of requests at once. */
export interface Session extends Runner {
  /** Reserves a connection. `opening`, such as the start of a transaction, is run on it first. */
  reserve(signal?: AbortSignal, opening?: Request): Promise<Reserved>;
  /** Set if `reserve` only throws. */
  readonly isStateless?: boolean;
  /** Set if it takes a request with a `batch`. */
  readonly takesBatches?: boolean;
  /** From now on, what may need this temporary table goes to one connection. Say afterwards whether it was created. */
  pin?(table: string, signal?: AbortSignal): Promise<(created: boolean) => void>;
  /** Gives back what it holds, before the client is closed. */
  end?(): void;
}

export type Guard = <T>(step: () => Awaitable<T>) => Promise<T>;

/** Passes every step, those of cursors too, through `guard`. */
export const guarded = (runner: Runner, guard: Guard): Runner => ({
  run: (request) => guard(() => runner.run(request)),
  async open(request) {
    const cursor = await guard(() => runner.open(request));
    return { next: () => guard(cursor.next), close: () => guard(cursor.close) };
  },
});

/** Whether the statement may name one of `tables`, which are in lower case. */
export const namesAny = ({ statement }: Request, tables: ReadonlySet<string>): boolean =>
  tables.size > 0 && !!statement.tables?.some((table) => tables.has(table));
