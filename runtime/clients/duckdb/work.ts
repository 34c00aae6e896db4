import { fail } from "../../contract/errors.js";
import type { Awaitable } from "../../contract/request.js";
import type { Client } from "./client.js";

const CLOSE_MS = 2000;

/** Closing a connection that is at work would block the event loop, or pull its memory from under it. */
export class Work {
  readonly #running = new Set<Promise<unknown>>();
  #closed = false;
  #interrupted = false;

  readonly guard = async <T>(step: () => Awaitable<T>): Promise<T> => {
    if (this.#closed) fail("CLOSED", "The database was closed.");
    const running = (async () => step())();
    this.#running.add(running);
    try {
      return await running;
    } catch (error) {
      if (this.#interrupted) fail("CLOSED", "The database was closed.");
      throw error;
    } finally {
      this.#running.delete(running);
    }
  };

  /** Lets what runs finish, and after a while interrupts it. */
  async finish(clients: Iterable<Client>): Promise<void> {
    this.#closed = true;
    const timer = setInterval(() => {
      this.#interrupted = true;
      for (const client of clients) client.interrupt();
    }, CLOSE_MS);
    await Promise.allSettled(this.#running);
    clearInterval(timer);
  }
}
