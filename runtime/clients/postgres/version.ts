import type { Sql } from "postgres";
import { fail } from "../../contract/errors.js";

/** The package does not tell its version, so this asks for a method that came with 4.3. */
export function requireVersion(sql: Pick<Sql, "unsafe">): void {
  // A query is not sent until it is awaited.
  if ((sql.unsafe("") as { parsers?: unknown }).parsers) return;
  fail("BAD_CLIENT", 'tidychain needs version 4.3 or later of "postgres". Run: npm install postgres@4');
}
