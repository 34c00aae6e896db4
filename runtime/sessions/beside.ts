import type { SingleDriver } from "../contract/driver.js";
import type { Request } from "../contract/request.js";
import { namesAny, type Session } from "./session.js";
import { singleSession } from "./single.js";
import { statelessSession } from "./stateless.js";

/** The session of a driver whose one connection is only for what needs it. The rest runs side by side. */
export function sessionWithBeside(driver: SingleDriver, busyTimeout?: number): Session {
  const { engine } = driver;
  const single = singleSession(driver, busyTimeout);
  const beside = statelessSession(engine, driver.beside!);
  const temporaries = new Set<string>();

  function sessionFor(request: Request): Session {
    const takesTurns = engine.hasOneWriter && (request.writes || !request.chain);
    return takesTurns || namesAny(request, temporaries) ? single : beside;
  }

  return {
    run: (request) => sessionFor(request).run(request),
    open: (request) => sessionFor(request).open(request),
    reserve: single.reserve,
    async pin(table) {
      const name = table.toLowerCase();
      const existed = temporaries.has(name);
      temporaries.add(name);
      return (created) => {
        if (!created && !existed) temporaries.delete(name);
      };
    },
  };
}
