import type * as ClickHouse from "@clickhouse/client";
import type { Engine, PoolDriver } from "../../contract/driver.js";
import { fail, hasCode } from "../../contract/errors.js";
import { clickhouse, readOnlyClickhouse } from "../../engines/clickhouse/engine.js";
import { openChdb } from "../chdb/open.js";
import { loadPeer } from "../load.js";
import type { ConnectOptions } from "../options.js";
import { verified } from "../verify.js";
import { httpDriver, POOL_SIZE } from "./driver.js";

const PORTS = { http: "8123", https: "8443", native: ["9000", "9440"] };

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

async function serverAt(engine: Engine, given: string, wanted?: number): Promise<PoolDriver> {
  const url = httpUrl(given);
  const poolSize = wanted ?? (Number(url.searchParams.get("max_open_connections")) || POOL_SIZE);
  url.searchParams.delete("max_open_connections");
  const { createClient, ClickHouseLogLevel } = await loadPeer<typeof ClickHouse>("@clickhouse/client", "1");
  try {
    const database = decodeURIComponent(url.pathname.slice(1)) || undefined;
    url.pathname = "";
    // The client would give up on any statement after 30 s, and log errors that hold values.
    const log = { level: ClickHouseLogLevel.OFF };
    // Each connection may need a second socket, to cancel its statement.
    const client = createClient({ url, database, max_open_connections: 2 * poolSize, request_timeout: 0, log });
    return httpDriver(engine, client, poolSize);
  } catch {
    refuseUrl("Its other options are those of @clickhouse/client, such as ch_max_threads=4.");
  }
}

export async function openClickhouse(url: string, options: ConnectOptions): Promise<PoolDriver> {
  const engine = options.readOnly ? readOnlyClickhouse : clickhouse;
  if (/^clickhouse::memory:$/i.test(url)) return openChdb(engine);
  return verified(await serverAt(engine, url, options.poolSize), options.timeout).catch((error: unknown) => {
    if (!hasCode(error, "DATABASE") && !hasCode(error, "CONNECTION_LOST")) throw error;
    return fail("CONNECTION_FAILED", `Cannot connect to ClickHouse: ${(error as Error).message}`);
  });
}
