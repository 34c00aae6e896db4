import type { ConnectOptions } from "../../connect.js";
import { fail, TidychainError } from "../../contract/errors.js";
import type { Driver } from "../../contract/driver.js";
import { plain } from "../../contract/request.js";
import { loadPeer } from "../load.js";
import { pool } from "../../sessions/pool.js";
import { hasCode } from "../../sessions/retry.js";
import { diagnosticOf, type OdbcConnection } from "./client.js";
import { flavorOf } from "./flavors.js";
import { type Link, link } from "./link.js";
import { pooled } from "./pooled.js";

/** Node has four threads for such work. With more connections, statements that wait for a lock could take them all. */
const POOL_SIZE = 4;
/** A value in braces may hold a semicolon. */
const ATTRIBUTE = /([^=;]+)=(\{(?:[^}]|\}\})*\}|[^;]*)/g;

export async function openOdbc(url: string, options: ConnectOptions): Promise<Driver> {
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

  async function open(): Promise<Link> {
    const client = await odbc.connect(connectionString).catch((error: unknown) => {
      const { message, state } = diagnosticOf(error);
      return refuse(message, state);
    });
    const opened = link(client, flavor);
    try {
      // A wrong dialect or an unfit driver shows here.
      await opened.query(plain("SELECT 1"));
      return opened;
    } catch (error) {
      await opened.close();
      if (hasCode(error, "CONNECTION_LOST")) refuse(error.message, error.engineCode);
      if (hasCode(error, "DATABASE")) {
        fail("BAD_OPTION", `The database does not speak ${flavor.dialect}: ${error.message}`);
      }
      throw error;
    }
  }

  const connections = pooled(open, options.poolSize ?? POOL_SIZE);
  (await connections.reserve()).release();
  const session = pool(connections, options.busyTimeout);
  return { ...flavor, session, close: () => (session.unpin(), connections.close()) };
}
