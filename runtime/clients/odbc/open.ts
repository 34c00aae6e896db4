import type { PoolDriver } from "../../contract/driver.js";
import { fail, hasCode, TidychainError } from "../../contract/errors.js";
import { type ClosableConnection, ownPool } from "../../sessions/own-pool.js";
import { loadPeer } from "../load.js";
import type { ConnectOptions } from "../options.js";
import { verified } from "../verify.js";
import { diagnosticOf, type OdbcConnection, requireVersion } from "./client.js";
import { odbcConnection } from "./connection.js";
import { flavorOf } from "./flavors.js";

/** Node has four threads for such work. With more connections, statements that wait for a lock could take them all. */
const POOL_SIZE = 4;
/** A value in braces may hold a semicolon. */
const ATTRIBUTE = /([^=;]+)=(\{(?:[^}]|\}\})*\}|[^;]*)/g;

export async function openOdbc(url: string, options: ConnectOptions): Promise<PoolDriver> {
  const attributes = [...url.slice("odbc:".length).matchAll(ATTRIBUTE)];
  const named = (pattern: RegExp): RegExpMatchArray[] => attributes.filter(([, key]) => pattern.test(key!.trim()));
  if (!named(/^(dsn|filedsn|driver)$/i).length) {
    fail("BAD_URL", "An ODBC URL has the form odbc:DSN=name, or odbc:Driver={name};Server=host;Database=name.");
  }
  const [given] = named(/^dialect$/i);
  const flavor = flavorOf(options.dialect ?? given?.[2]!.trim().toLowerCase());
  const kept = attributes.flatMap((each) => (each === given ? [] : each[0].trimStart()));
  const connectionString = kept.concat(flavor.attributes ?? []).join(";");
  const secrets = named(/^(pwd|password)$/i).flatMap(([, , value]) => value!.replace(/^\{(.*)\}$/s, "$1") || []);
  const odbc = await loadPeer<{ connect(text: string): Promise<OdbcConnection> }>("odbc", "2");

  function refuse(told: string, engineCode?: string): never {
    const message = secrets.reduce((text, secret) => text.replaceAll(secret, "…"), told.trim());
    throw Object.assign(new TidychainError("CONNECTION_FAILED", `Cannot connect through ODBC: ${message}`), {
      engineCode,
    });
  }

  async function open(): Promise<ClosableConnection> {
    const client = await odbc.connect(connectionString).catch((error: unknown) => {
      const { message, state } = diagnosticOf(error);
      return refuse(message, state);
    });
    if (!client.cancel) await client.close();
    requireVersion(client);
    return odbcConnection(client, flavor);
  }

  // The package's own pool hands out connections that have died.
  const pool = ownPool(options.poolSize ?? POOL_SIZE, open);
  const { engine } = flavor;
  return verified({ engine, pool, close: pool.close }, options.timeout).catch((error: unknown) => {
    if (!hasCode(error, "DATABASE")) throw error;
    return fail("BAD_OPTION", `The database does not speak ${engine.dialect}: ${error.message}`);
  });
}
