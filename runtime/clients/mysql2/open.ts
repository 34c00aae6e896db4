import type mysql from "mysql2";
import type { PoolDriver } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { OWN_SESSION } from "../../engines/mysql/settings.js";
import { loadPeer } from "../load.js";
import type { ConnectOptions } from "../options.js";
import { verified } from "../verify.js";
import { poolDriver } from "./pool.js";
import { ownSockets } from "./sockets.js";
import { requireVersion } from "./version.js";

function refuseUrl(): never {
  const advice = "Write special characters in the password with encodeURIComponent.";
  fail("BAD_URL", `A MySQL URL has the form mysql://user:password@host:3306/database. ${advice}`);
}

/** mysql2 only warns of a parameter that it does not know, and would then connect without the TLS that was asked for. */
function requireKnownTls(url: string): void {
  const unknown = [...new URL(url).searchParams.keys()].find((key) => /ssl|tls/i.test(key) && key !== "ssl");
  if (unknown) fail("BAD_URL", `mysql2 ignores "${unknown}". For TLS, end the URL in ?ssl={"verifyIdentity":true}.`);
}

export async function openMysql(url: string, options: ConnectOptions): Promise<PoolDriver> {
  // A stray "/", "?" or "#" would make a part of the password the host or the database, which errors name.
  if (!/^\w+:\/\/([^/?#]*@)?[^@/?#]*(\/[^@?#]*)?(\?[^@#]*)?$/.test(url) || !URL.canParse(url)) refuseUrl();
  requireKnownTls(url);
  const { createPool } = await loadPeer<typeof mysql>("mysql2", "3");
  const sockets = ownSockets();
  let client: mysql.Pool;
  try {
    client = createPool({
      uri: url,
      connectionLimit: options.poolSize,
      charset: "utf8mb4",
      flags: ["-LOCAL_FILES"],
      stream: sockets.open,
    });
  } catch (error) {
    if (error instanceof URIError) refuseUrl();
    fail("BAD_URL", `mysql2 refuses a parameter of the URL: ${(error as Error).message}`);
  }
  requireVersion(client);
  // A reset would undo the session's settings.
  client.config.resetOnRelease = false;
  const driver = poolDriver(client, OWN_SESSION, options.prepare);
  const close = async (): Promise<void> => {
    await driver.close?.();
    sockets.destroyAll();
  };
  return verified({ ...driver, close }, options.timeout).catch((error: unknown) => {
    sockets.destroyAll();
    throw error;
  });
}
