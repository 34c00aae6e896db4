import type { SingleDriver } from "../contract/driver.js";
import type { Session } from "./session.js";
import { supervise } from "./supervise.js";
import { takingTurns } from "./turns.js";

/** The session of a driver that has one connection. */
export function singleSession({ engine, connection, inTransaction }: SingleDriver, busyTimeout?: number): Session {
  const supervised = supervise(engine, connection, {});
  supervised.inTransaction = !!inTransaction;
  const turns = takingTurns(supervised, busyTimeout);
  return {
    run: turns.run,
    open: (request) => turns.open({ ...request, sharesConnection: true }),
    async reserve(signal, opening) {
      const reserved = await turns.reserve(signal, opening);
      function release(): void {
        // Where the engine has rolled back by itself, ROLLBACK fails.
        supervised.inTransaction = !!inTransaction;
        reserved.release();
      }
      return { ...reserved, release };
    },
  };
}
