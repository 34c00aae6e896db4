// What `connect` does for each client of a Postgres server.
import type { PoolDriver } from "../contract/driver.js";
import { plain } from "../contract/request.js";
import { deadline } from "../sessions/deadlines.js";
import { poolSession } from "../sessions/pool.js";

const SETTINGS = "SELECT current_setting('extra_float_digits'), current_setting('DateStyle')";

/**
 * Connects at once, so that a wrong URL does not wait until the first query. `create` gets the settings that the server
 * lacks. They are asked for only where they are needed, as PgBouncer refuses a setting that it does not know.
 */
export async function openChecked(
  timeout: number | undefined,
  create: (settings: Readonly<Record<string, string>>) => PoolDriver,
): Promise<PoolDriver> {
  const { signal, clear } = deadline(timeout);

  async function open(settings: Record<string, string>): Promise<[PoolDriver, Record<string, string>]> {
    const driver = create(settings);
    try {
      const { rows } = await poolSession(driver).run({ ...plain(SETTINGS), signal });
      const [digits, style] = rows[0] as [string, string];
      const lacking = {
        ...(Number(digits) < 1 && { extra_float_digits: "1" }),
        ...(!style.startsWith("ISO") && { DateStyle: "ISO" }),
      };
      return [driver, lacking];
    } catch (error) {
      // A server that never answered would hold this up.
      void driver.close?.();
      throw error;
    }
  }

  try {
    const [driver, lacking] = await open({});
    if (!Object.keys(lacking).length) return driver;
    await driver.close?.();
    return (await open(lacking))[0];
  } finally {
    clear();
  }
}
