// What a connection has to find out about its server.
import { quoteText } from "../../contract/clickhouse.js";
import { fail, hasCode } from "../../contract/errors.js";
import type { RawRow } from "../../contract/request.js";
import type { Statement } from "../../contract/statement.js";
import { CURRENT_SETTINGS, type OnShards, type SettingsChooser, settingsChooser } from "./settings.js";

export type Ask = (sql: string) => Promise<readonly RawRow[]>;

export interface Server {
  readonly chooseSettings: SettingsChooser;
  /** False if it surely knows of no other server. */
  readonly mayHaveShards: boolean;
}

/** The first with `AS MATERIALIZED`. */
const OLDEST = { year: 26, month: 3 };

function requireVersion(version: unknown): void {
  if (typeof version !== "string") fail("CONNECTION_FAILED", "What answered is no ClickHouse server.");
  const [year = 0, month = 0] = version.split(".").map(Number);
  if (year > OLDEST.year || (year === OLDEST.year && month >= OLDEST.month)) return;
  const needed = `${OLDEST.year}.${OLDEST.month}`;
  fail("UNSUPPORTED", `tidychain needs ClickHouse ${needed} or later, and this server is ${version}.`);
}

async function mayHaveShards(ask: Ask): Promise<boolean> {
  try {
    return (await ask("SELECT 1 FROM system.clusters WHERE NOT is_local OR shard_num > 1 LIMIT 1")).length > 0;
  } catch (error) {
    // The user may lack the right to know.
    if (hasCode(error, "DATABASE")) return true;
    throw error;
  }
}

export async function learnServer(ask: Ask): Promise<Server> {
  const rows = await ask(`SELECT 'version', version(), 0 UNION ALL ${CURRENT_SETTINGS}`);
  requireVersion(rows.find(([name]) => name === "version")?.[1]);
  const isPossible = await mayHaveShards(ask);
  return { chooseSettings: settingsChooser(rows, isPossible), mayHaveShards: isPossible };
}

/**
 * Whether the statement has a join that shards might run. It is asked each time, as a table may be replaced by a
 * Distributed one. A view, and a table of another database, may always be one.
 */
export async function joinsOnShards(server: Server, statement: Statement, ask: Ask): Promise<OnShards> {
  const { marks = [], features = [], tables = [] } = statement;
  if (!server.mayHaveShards) return "no";
  if (!features.includes("raw") && !marks.some(({ kind }) => kind === "join")) return "no";
  if (features.includes("schema") || features.includes("raw")) return "maybe";
  const isNamed = `database = currentDatabase() AND has([${tables.map(quoteText).join(", ")}], lowerUTF8(name))`;
  const rows = await ask(`SELECT engine FROM system.tables WHERE ${isNamed} AND engine NOT LIKE '%MergeTree'`);
  if (rows.some(([engine]) => engine === "Distributed")) return "yes";
  return rows.length ? "maybe" : "no";
}
