import type { SingleDriver } from "../contract/driver.js";
import type { Session } from "./session.js";
import { supervise } from "./supervise.js";
import { takingTurns } from "./turns.js";

/** The session of a driver that has one connection. */
export function singleSession({ engine, connection, inTransaction }: SingleDriver, busyTimeout?: number): Session {
  const supervised = supervise(engine, connection, {});
  supervised.inTransaction = !!inTransaction;
  const turns = takingTurns(supervised, busyTimeout);
  return { ...turns, open: (request) => turns.open({ ...request, sharesConnection: true }) };
}
