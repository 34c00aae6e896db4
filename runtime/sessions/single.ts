// The session of a driver that has one connection.
import type { SingleDriver } from "../contract/driver.js";
import { type Dispatcher, dispatcher } from "./dispatch.js";
import type { Session } from "./session.js";
import { supervise } from "./supervise.js";
import { takingTurns } from "./turns.js";

function sessionOn(runner: Dispatcher, busyTimeout?: number): Session {
  const turns = takingTurns(runner, busyTimeout);
  return {
    run: turns.run,
    open: (request) => turns.open({ ...request, sharesConnection: true }),
    async reserve(signal, opening) {
      const reserved = await turns.reserve(signal, opening);
      function release(): void {
        // Where the engine has rolled back by itself, ROLLBACK fails.
        runner.inTransaction = false;
        reserved.release();
      }
      return { ...reserved, release };
    },
  };
}

export const singleSession = ({ engine, connection }: SingleDriver, busyTimeout?: number): Session =>
  sessionOn(supervise(engine, connection, {}), busyTimeout);

/** For a connection that answers at once, and so can neither break nor go silent. */
export const embeddedSession = ({ engine, connection }: SingleDriver, busyTimeout?: number): Session =>
  sessionOn(dispatcher(engine, connection), busyTimeout);
