// What a new connection has to find out about its server.
import { fail } from "../../contract/errors.js";
import type { RawRow } from "../../contract/request.js";
import { CURRENT_SETTINGS, type SettingsChooser, settingsChooser } from "./settings.js";

/** The first with `AS MATERIALIZED`. */
const OLDEST = { year: 26, month: 3 };

const ABOUT_SERVER = `SELECT 'version', version(), 0 UNION ALL ${CURRENT_SETTINGS}`;
const DISTRIBUTED_TABLES = "SELECT DISTINCT name FROM system.tables WHERE engine = 'Distributed'";

function requireVersion(version: unknown): void {
  if (typeof version !== "string") fail("CONNECTION_FAILED", "What answered is no ClickHouse server.");
  const [year = 0, month = 0] = version.split(".").map(Number);
  if (year > OLDEST.year || (year === OLDEST.year && month >= OLDEST.month)) return;
  fail(
    "UNSUPPORTED",
    `tidychain needs ClickHouse ${OLDEST.year}.${OLDEST.month} or later, and this server is ${version}.`,
  );
}

export async function learnServer(ask: (sql: string) => Promise<readonly RawRow[]>): Promise<SettingsChooser> {
  const rows = await ask(ABOUT_SERVER);
  requireVersion(rows.find(([name]) => name === "version")?.[1]);
  // Only a user who cannot change a setting has to go without it where it makes no difference.
  const isRestricted = rows.some(([, , isLocked]) => isLocked);
  const distributed = isRestricted ? await ask(DISTRIBUTED_TABLES) : [];
  return settingsChooser(rows, new Set(distributed.map(([name]) => String(name).toLowerCase())));
}
