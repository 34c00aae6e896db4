import type * as ClickHouse from "@clickhouse/client";
import type { ConnectOptions } from "../../connect.js";
import { fail, TidychainError } from "../../contract/errors.js";
import type { Driver } from "../../contract/driver.js";
import { plain } from "../../contract/request.js";
import { loadPeer } from "../load.js";
import { clickhouseDriver } from "./driver.js";
import { type Chdb, embeddedTransport } from "./embedded.js";
import { httpTransport } from "./http.js";
import type { Transport } from "./transport.js";

const PORTS = { http: "8123", https: "8443", native: ["9000", "9440"] };
const CONNECT_TIMEOUT = 30_000;

function refuseUrl(advice = "Write special characters in the password with encodeURIComponent."): never {
  const forms = '"clickhouse::memory:" or clickhouse://user:password@host:8123/database, with ?secure=true for TLS';
  fail("BAD_URL", `A ClickHouse URL is ${forms}. ${advice}`);
}

/** The URL as @clickhouse/client takes it, with that client's own options still in it. */
function httpUrl(given: string): URL {
  // A stray "/", "?" or "#" would make a part of the password the host or the database, which errors name.
  const match = /^\w+:\/\/((?:[^/?#]*@)?(?:\[[^\]]*\]|[^@/?#:]+))(?::(\d+))?((?:\/[^@?#]*)?)(?:\?([^#@]*))?$/.exec(
    given,
  );
  const [, host, port, path, search] = match ?? refuseUrl();
  const options = new URLSearchParams(search);
  const secure = options.get("secure") ?? String(port === PORTS.https || port === "443");
  if (!/^(true|false|1|0)$/.test(secure)) refuseUrl("secure is true or false.");
  if (PORTS.native.includes(port!)) refuseUrl(`Port ${port} speaks the native protocol; give the HTTP port.`);
  options.delete("secure");
  const scheme = secure === "true" || secure === "1" ? "https" : "http";
  const url = `${scheme}://${host}:${port ?? PORTS[scheme]}${path}?${options}`;
  return URL.canParse(url) ? new URL(url) : refuseUrl();
}

async function serverAt(given: string, { poolSize }: ConnectOptions): Promise<Transport> {
  const url = httpUrl(given);
  const { createClient, ClickHouseLogLevel } = await loadPeer<typeof ClickHouse>("@clickhouse/client", "1");
  try {
    const database = decodeURIComponent(url.pathname.slice(1)) || undefined;
    url.pathname = "";
    // The client would give up on any statement after 30 s, and log errors that hold values.
    const log = { level: ClickHouseLogLevel.OFF };
    return httpTransport(
      createClient({
        url,
        database,
        max_open_connections: poolSize,
        request_timeout: 0,
        log,
      }),
    );
  } catch {
    refuseUrl("Its other options are those of @clickhouse/client, such as ch_max_threads=4.");
  }
}

async function inProcess(): Promise<Transport> {
  const chdb = await loadPeer<Chdb>("chdb", "3");
  try {
    return await embeddedTransport(chdb);
  } catch (error) {
    fail("CONNECTION_FAILED", `Cannot start chdb: ${(error as Error).message}`);
  }
}

export async function openClickhouse(url: string, options: ConnectOptions): Promise<Driver> {
  const transport = await (/^clickhouse::memory:$/i.test(url) ? inProcess() : serverAt(url, options));
  const driver = clickhouseDriver(transport, options.readOnly);
  try {
    // HTTP connects at the first statement, and a wrong URL should not wait until then.
    await driver.session.query({
      ...plain("SELECT 1"),
      signal: AbortSignal.timeout(CONNECT_TIMEOUT),
    });
    return driver;
  } catch (error) {
    await transport.close();
    if (error instanceof TidychainError && error.code === "CONNECTION_FAILED") throw error;
    fail("CONNECTION_FAILED", `Cannot connect to ClickHouse: ${(error as Error).message}`);
  }
}
