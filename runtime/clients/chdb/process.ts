// A process has one embedded engine, so each database gets a namespace in it.
import { onAbort } from "../../sessions/deadlines.js";
import type { Chdb, ChdbSession } from "./client.js";

interface Embedded {
  /** The end of the last piece of work. */
  last: Promise<unknown>;
  /** Owns the temporary folder, and kills statements. */
  keeper?: ChdbSession;
  databases: number;
}

export interface EmbeddedDatabase {
  readonly name: string;
  readonly keeper: ChdbSession;
  drop(): Promise<void>;
}

/** Shared by the CommonJS and the ESM copy of this module. */
function embedded(): Embedded {
  const globals = globalThis as Record<symbol, Embedded | undefined>;
  const key = Symbol.for("tidychain.chdb.2");
  globals[key] ??= { last: Promise.resolve(), databases: 0 };
  return globals[key];
}

export const uniqueName = (): string => `tidychain_${crypto.randomUUID().replaceAll("-", "")}`;

/** chdb mixes up the parameters of statements that start at once, even in two databases. `signal` ends only the wait. */
export function inTurn<T>(work: () => T | Promise<T>, signal?: AbortSignal): Promise<T> {
  const engine = embedded();
  return new Promise((resolve, reject) => {
    const stopListening = onAbort(signal, () => reject(signal?.reason));
    const result = engine.last.then(() => {
      stopListening();
      signal?.throwIfAborted();
      return work();
    });
    engine.last = result.then(resolve, reject);
  });
}

export function createEmbeddedDatabase(chdb: Chdb): Promise<EmbeddedDatabase> {
  const engine = embedded();
  const name = uniqueName();
  return inTurn(() => {
    engine.keeper ??= new chdb.Session();
    const { keeper } = engine;
    keeper.query(`CREATE DATABASE ${name}`);
    engine.databases++;

    async function drop(): Promise<void> {
      await chdb.drainPending();
      keeper.query(`DROP DATABASE ${name} SYNC`);
      engine.databases--;
      if (engine.databases) return;
      keeper.close();
      engine.keeper = undefined;
    }
    return { name, keeper, drop: () => inTurn(drop) };
  });
}
