import type { Driver, Engine } from "../contract/driver.js";
import type { Awaitable } from "../contract/request.js";
import type { Session } from "../sessions/session.js";

/** A driver, with the session that runs its statements. */
export interface Backend {
  readonly engine: Engine;
  readonly session: Session;
  close(): Awaitable<unknown>;
}

export const backendOf = (driver: Driver, session: Session): Backend => ({
  engine: driver.engine,
  session,
  close() {
    session.end?.();
    return driver.close?.();
  },
});

const BACKEND = Symbol.for("tidychain.backend");

/** One backend for each client however often it is wrapped, so that all take turns with its transactions. */
export function sharedBackend(client: object, create: () => Backend): Backend {
  const holder = client as { [BACKEND]?: Backend };
  holder[BACKEND] ??= create();
  return holder[BACKEND];
}
