import type { PoolDriver } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { readUrl, refuseUrl } from "../../engines/postgres/url.js";
import { requireCertificates } from "../certificates.js";
import { loadPeer } from "../load.js";
import type { ConnectOptions } from "../options.js";
import { openChecked } from "../postgres-open.js";
import { installedVersion } from "../versions.js";
import { poolDriver } from "./driver.js";
import type { PgPool } from "./types.js";

const CONNECT_SECONDS = 30;

const optionOf = ([name, value]: [string, unknown]): string => `-c ${name}=${String(value).replace(/[\\\s]/g, "\\$&")}`;

/** To `pg`, every mode but "no-verify" checks the certificate. To libpq and to the `postgres` package, few do. */
function withLibpqModes(given: URLSearchParams, mayUseTls: boolean): URLSearchParams {
  const params = new URLSearchParams(given);
  const mode = params.get("sslmode") ?? "";
  if (params.get("sslrootcert") === "system") {
    params.delete("sslrootcert");
    params.set("sslmode", "verify-full");
  } else if (params.has("sslrootcert")) params.set("uselibpqcompat", "true");
  else if (/^(allow|prefer|require)$/.test(mode)) params.set("sslmode", "no-verify");
  if (!mayUseTls) params.set("sslmode", "disable");
  return params;
}

export async function openPg(given: string, options: ConnectOptions): Promise<PoolDriver> {
  const { url, params, settings, isPooled, poolSize } = readUrl(given);
  requireCertificates(params);
  if (!URL.canParse(url)) refuseUrl();
  const { Pool } = await loadPeer<{ Pool: new (config: object) => PgPool }>("pg", "8");
  const [major = 8] = installedVersion("pg");
  if (major < 8) fail("BAD_CLIENT", 'tidychain needs version 8 or later of "pg". Run: npm install pg@8');

  const open = (mayUseTls: boolean): Promise<PoolDriver> =>
    openChecked(options.timeout, (more) => {
      const own = withLibpqModes(params, mayUseTls);
      const flags = Object.entries({ ...settings, ...more }).map(optionOf);
      if (flags.length) own.set("options", [own.get("options") ?? "", ...flags].join(" ").trim());
      const pool = new Pool({
        connectionString: `${url.split("?")[0]}?${own}`,
        max: options.poolSize ?? poolSize ?? 10,
        // It bounds the wait for a free connection too.
        connectionTimeoutMillis: Number(params.get("connect_timeout") ?? CONNECT_SECONDS) * 1000,
      });
      return poolDriver(pool, options.prepare ?? !isPooled);
    });

  return open(true).catch((error: Error) => {
    const isOptional = /^(allow|prefer)$/.test(params.get("sslmode") ?? "");
    if (!isOptional || !error.message.includes("does not support SSL")) throw error;
    return open(false);
  });
}
