import type { Connection, ConnectionOptions, Pool } from "mysql2";
import { fail } from "../../contract/errors.js";

/** The package does not tell its version, so this asks for an option that came with 3.27. In 3.24 JSON is misread. */
export function requireVersion({ config }: Pool | Connection): void {
  const { connectionConfig = config } = config as { connectionConfig?: ConnectionOptions };
  if ("pipelining" in connectionConfig) return;
  fail("BAD_CLIENT", 'tidychain needs version 3.27 or later of "mysql2". Run: npm install mysql2@3');
}
