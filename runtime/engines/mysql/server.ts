// What a new connection has to find out about its server.
import type { Connection } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { plain, type RawRow } from "../../contract/request.js";

type Asked = Pick<Connection, "run">;

const ask = async (connection: Asked, sql: string): Promise<readonly RawRow[]> =>
  (await connection.run(sql, [], plain(sql))).rows;

/** MySQL 8.0 loses rows, with no error, where a join that matches null to null follows certain outer joins. */
export async function requireKnownVersion(connection: Asked): Promise<void> {
  const [row] = await ask(connection, "SELECT VERSION()");
  const version = String(row?.[0]);
  const [major = 0, minor = 0] = version.split(".").map(Number);
  if (version.includes("MariaDB") || major > 8 || (major === 8 && minor >= 4)) return;
  const reason = "MySQL 8.0 loses rows of some joins, with no error";
  fail("UNSUPPORTED", `tidychain needs MySQL 8.4 or later, or MariaDB, and this server is ${version}. ${reason}.`);
}

export async function requireUnicode(connection: Asked): Promise<void> {
  const [charsets] = await ask(connection, "SELECT @@character_set_client, @@character_set_results");
  if (charsets!.every((name) => name === "utf8mb4")) return;
  fail("BAD_CLIENT", 'This client would turn some characters into "?". Create it with { charset: "utf8mb4" }.');
}

/** The views of the current database, in lower case. */
export async function listViews(connection: Asked): Promise<Set<string>> {
  const tables = "information_schema.tables WHERE table_schema = DATABASE() AND table_type = 'VIEW'";
  const rows = await ask(connection, `SELECT table_name FROM ${tables}`);
  return new Set(rows.map(([name]) => String(name).toLowerCase()));
}
