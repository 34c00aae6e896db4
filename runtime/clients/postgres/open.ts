import type postgres from "postgres";
import type { PoolDriver } from "../../contract/driver.js";
import { readUrl, refuseUrl } from "../../engines/postgres/url.js";
import { GRACE_MS } from "../../sessions/deadlines.js";
import { requireCertificates } from "../certificates.js";
import { loadPeer } from "../load.js";
import type { ConnectOptions } from "../options.js";
import { openChecked } from "../postgres-open.js";
import { BYTE_TYPES } from "./bytes.js";
import { poolDriver } from "./version.js";

/** The client's options where the URL does not set them. Times are in seconds. */
const DEFAULTS = {
  // With no limit, transactions that each need a second connection would hang.
  queue_timeout: 30,
  cancel_timeout: GRACE_MS / 1000,
  // More would let a quick statement wait behind a slow one.
  max_pipeline: 1,
};

export async function openPostgres(given: string, options: ConnectOptions): Promise<PoolDriver> {
  const { url, params, settings, isPooled, poolSize } = readUrl(given);
  requireCertificates(params);
  const createClient = await loadPeer<typeof postgres>("postgres", "4");

  function clientWith(more: object): postgres.Sql {
    try {
      return createClient(url, {
        ...Object.fromEntries(Object.entries(DEFAULTS).filter(([name]) => !params.has(name))),
        max: options.poolSize ?? poolSize ?? Number(params.get("max") ?? 10),
        types: BYTE_TYPES,
        onnotice: () => {},
        connection: { DateStyle: "ISO", ...settings, ...more },
      });
    } catch (error) {
      return refuseUrl(error);
    }
  }

  return openChecked(options.timeout, (more) => poolDriver(clientWith(more), options.prepare ?? !isPooled));
}
