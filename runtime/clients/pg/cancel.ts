import { GRACE_MS } from "../../sessions/deadlines.js";
import type { PgClient } from "./types.js";

/** Asks the server, on a socket of its own, to cancel what the client runs. Settles once the server has acted. */
export function cancel(client: PgClient): Promise<void> {
  const { host, port, processID, secretKey } = client;
  const { connection } = new (client.constructor as new (config: object) => PgClient)({ host, port });
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      connection.stream.destroy();
      resolve();
    };
    const timer = setTimeout(end, GRACE_MS);
    connection.on("connect", () => connection.cancel(processID, secretKey));
    connection.on("error", end);
    connection.on("end", end);
    if (host.startsWith("/")) connection.connect(`${host}/.s.PGSQL.${port}`);
    else connection.connect(port, host);
  });
}
