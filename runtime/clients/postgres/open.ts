import type postgres from "postgres";
import type { PoolDriver } from "../../contract/driver.js";
import { plain } from "../../contract/request.js";
import { readUrl, refuseUrl } from "../../engines/postgres/url.js";
import { deadline, GRACE_MS } from "../../sessions/deadlines.js";
import { poolSession } from "../../sessions/pool.js";
import { requireCertificates } from "../certificates.js";
import { loadPeer } from "../load.js";
import type { ConnectOptions } from "../options.js";
import { BYTE_TYPES } from "./bytes.js";
import { postgresDriver } from "./driver.js";
import { requireVersion } from "./version.js";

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
        max: options.poolSize ?? poolSize,
        types: BYTE_TYPES,
        onnotice: () => {},
        connection: { DateStyle: "ISO", ...settings, ...more },
      });
    } catch (error) {
      return refuseUrl(error);
    }
  }

  async function open(more: object): Promise<[driver: PoolDriver, roundsReals: boolean]> {
    const sql = clientWith(more);
    const { signal, clear } = deadline(options.timeout);
    try {
      requireVersion(sql);
      const driver = postgresDriver(sql, { prepare: options.prepare ?? !isPooled });
      // The client connects at its first query, and a wrong URL should not wait until then.
      const { rows } = await poolSession(driver).run({ ...plain("SHOW extra_float_digits"), signal });
      return [driver, Number(rows[0]![0]) < 1];
    } catch (error) {
      await sql.end({ timeout: 0 });
      throw error;
    } finally {
      clear();
    }
  }

  const [driver, roundsReals] = await open({});
  if (!roundsReals) return driver;
  // Asked for only where it is needed, as PgBouncer refuses a client that sends a setting it does not know.
  await driver.close?.();
  return (await open({ extra_float_digits: 1 }))[0];
}
