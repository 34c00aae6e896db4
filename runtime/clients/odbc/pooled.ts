// The pool of the `odbc` package hands out connections that have died, so this one takes its place.
import { fail, TidychainError } from "../../contract/errors.js";
import type { Reserved } from "../../contract/driver.js";
import type { Pool } from "../../sessions/pool.js";
import { unlessAborted } from "../../sessions/deadlines.js";
import type { Link } from "./link.js";

/** With no limit, transactions that each need a second connection would hang. */
const QUEUE_TIMEOUT_MS = 30_000;
const CLOSE_TIMEOUT_MS = 5000;

export function pooled(open: () => Promise<Link>, size: number): Pool & { close(): Promise<void> } {
  const all = new Set<Link>();
  const idle: Link[] = [];
  const waiting = new Set<() => void>();
  let taken = 0;
  let closing: Promise<void> | undefined;

  function passOn(): void {
    const [next] = waiting;
    if (!next) return void taken--;
    waiting.delete(next);
    next();
  }

  async function takePlace(signal: AbortSignal | undefined, patience: number): Promise<void> {
    if (taken < size) return void taken++;
    let wake!: () => void;
    let timer!: NodeJS.Timeout;
    const turn = new Promise<void>((resolve, reject) => {
      const problem = "Every connection of the pool is in use. Inside a transaction, use its `tx`.";
      timer = setTimeout(() => reject(new TidychainError("BUSY", problem)), patience);
      waiting.add((wake = resolve));
    });
    try {
      await unlessAborted(turn, signal);
    } catch (error) {
      if (!waiting.delete(wake)) passOn();
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  async function giveBack(link: Link): Promise<void> {
    if (await link.isReusable()) idle.push(link);
    else {
      // What ended one connection has probably ended the idle ones, and ODBC tells only when they are used.
      for (const each of [link, ...idle.splice(0)]) {
        all.delete(each);
        await each.close();
      }
    }
    passOn();
  }

  async function reserve(signal?: AbortSignal): Promise<Reserved> {
    if (closing) fail("CLOSED", "The database was closed.");
    await takePlace(signal, QUEUE_TIMEOUT_MS);
    const giveUp = (error: unknown): never => {
      passOn();
      throw error;
    };
    const link: Link = idle.pop() ?? (await open().catch(giveUp));
    all.add(link);
    return { query: link.query, open: link.open, release: () => void giveBack(link) };
  }

  async function close(): Promise<void> {
    // Once every place is taken here, nothing else runs.
    await Promise.allSettled(Array.from({ length: size }, () => takePlace(undefined, CLOSE_TIMEOUT_MS)));
    await Promise.all([...all].map((link) => link.close()));
  }

  return {
    size,
    reserve,
    async query(request) {
      const { query, release } = await reserve();
      return (async () => query(request))().finally(release);
    },
    close: () => (closing ??= close()),
  };
}
