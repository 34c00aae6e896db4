import type postgres from "postgres";
import type { ConnectOptions } from "../../connect.js";
import { within } from "../../database/scope.js";
import { fail } from "../../contract/errors.js";
import type { Driver } from "../../contract/driver.js";
import { plain } from "../../contract/request.js";
import { loadPeer } from "../load.js";
import { BYTE_TYPES } from "./bytes.js";
import { postgresDriver } from "./driver.js";

/** Seconds to wait for a free connection. With no limit, transactions that each need a second one would hang. */
const QUEUE_TIMEOUT = 30;

export async function openPostgres(url: string, options: ConnectOptions): Promise<Driver> {
  // A stray "/", "?" or "#" would make a part of the password the host or the database, which errors name.
  if (!/^\w+:\/\/([^/?#]*@)?(\[[^\]]*\]|[^@/?#:]|:\d*(?=[,/?]|$))*(\/[^@?]*)?(\?.*)?$/.test(url)) refuseUrl();
  const createClient = await loadPeer<typeof postgres>("postgres", "4");

  async function open(settings: object): Promise<[driver: Driver, roundsReals: boolean]> {
    let sql: postgres.Sql;
    try {
      sql = createClient(url, {
        max: options.poolSize,
        queue_timeout: /[?&]queue_timeout=/.test(url) ? undefined : QUEUE_TIMEOUT,
        types: BYTE_TYPES,
        onnotice: () => {},
        connection: { DateStyle: "ISO", ...settings },
      });
    } catch {
      refuseUrl();
    }
    const driver = postgresDriver(sql, options);
    try {
      // The client connects at its first query, and a wrong URL should not wait until then.
      const digits = await within({ driver, session: driver.session }, options, (scope) =>
        driver.session.query({ ...plain("SHOW extra_float_digits"), signal: scope.signal }),
      );
      return [driver, Number(digits) < 1];
    } catch (error) {
      await sql.end({ timeout: 0 });
      throw error;
    }
  }

  const [driver, roundsReals] = await open({});
  if (!roundsReals) return driver;
  // Asked for only where it is needed, as PgBouncer refuses a client that sends a setting it does not know.
  await driver.close();
  return (await open({ extra_float_digits: 1 }))[0];
}

function refuseUrl(): never {
  const advice = "Write special characters in the password with encodeURIComponent.";
  fail("BAD_URL", `A Postgres URL has the form postgres://user:password@host:5432/database. ${advice}`);
}
