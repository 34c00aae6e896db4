import type { Driver } from "../contract/driver.js";
import { fail } from "../contract/errors.js";
import { sessionWithBeside } from "./beside.js";
import { poolSession } from "./pool.js";
import type { Session } from "./session.js";
import { singleSession } from "./single.js";
import { statelessSession } from "./stateless.js";

/** The session for a driver of any kind. A client that knows its kind calls that one's function, and ships no other. */
export function sessionOf(driver: Driver, busyTimeout?: number): Session {
  if ("pool" in driver) return poolSession(driver, busyTimeout);
  if (!("connection" in driver)) return statelessSession(driver.engine, driver);
  const session = driver.beside ? sessionWithBeside(driver, busyTimeout) : singleSession(driver, busyTimeout);
  const refuse = (): never => fail("UNSUPPORTED", "This client does not keep temporary tables.");
  return driver.lacksTemporaryTables ? { ...session, pin: async () => refuse() } : session;
}
