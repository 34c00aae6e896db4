// The session of a driver that has one connection.
import type { SingleDriver } from "../contract/driver.js";
import { dispatcher } from "./dispatch.js";
import type { Runner, Session } from "./session.js";
import { supervise } from "./supervise.js";
import { takingTurns } from "./turns.js";

function sessionOn(runner: Runner, busyTimeout?: number): Session {
  const turns = takingTurns(runner, busyTimeout);
  return { ...turns, open: (request) => turns.open({ ...request, sharesConnection: true }) };
}

export const singleSession = ({ engine, connection }: SingleDriver, busyTimeout?: number): Session =>
  sessionOn(supervise(engine, connection, {}), busyTimeout);

/** For a connection that answers at once, and so can neither break nor go silent. */
export const embeddedSession = ({ engine, connection }: SingleDriver, busyTimeout?: number): Session =>
  sessionOn(dispatcher(engine, connection), busyTimeout);
