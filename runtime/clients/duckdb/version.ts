import { fail } from "../../contract/errors.js";

/** `version` is DuckDB's own, such as "v1.5.6". */
export function requireVersion(version: string): void {
  const [major = 0, minor = 0] = version.match(/\d+/g)?.map(Number) ?? [];
  if (major > 1 || (major === 1 && minor >= 5)) return;
  fail(
    "BAD_CLIENT",
    `tidychain needs DuckDB 1.5 or later, and this is ${version}. Run: npm install @duckdb/node-api@latest`,
  );
}
