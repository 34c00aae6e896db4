import { fail } from "../../contract/errors.js";
import type { SqliteDatabase } from "../../engines/sqlite/database.js";

export const adapt = (client: unknown): SqliteDatabase =>
  (client as { pragma?: unknown } | undefined)?.pragma
    ? (client as SqliteDatabase)
    : fail("BAD_CLIENT", "wrap takes a better-sqlite3 Database.");
