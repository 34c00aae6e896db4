// COPY loads rows in less than half the time of INSERT, and is used wherever the two do the same.
import type { Connection } from "../../contract/driver.js";
import { type LoadTarget, plain } from "../../contract/request.js";
import { paramsOf } from "./values.js";

/** COPY refuses views and row security, skips rules, overrides GENERATED ALWAYS, and drops a zone for `timestamp`. */
const ACTS_AS_INSERT = `
SELECT 1 FROM pg_catalog.pg_class c
WHERE c.oid = to_regclass($1) AND c.relkind IN ('r', 'p') AND NOT c.relrowsecurity AND NOT c.relhasrules
  AND NOT EXISTS (
    SELECT FROM pg_catalog.pg_attribute a
    WHERE a.attrelid = c.oid AND '"' || replace(a.attname, '"', '""') || '"' = ANY ($2::text[])
      AND (a.attidentity = 'a' OR a.atttypid = 'timestamp'::regtype))`;

export async function copyActsAsInsert(run: Connection["run"], { table, columns }: LoadTarget): Promise<boolean> {
  const probe = plain(ACTS_AS_INSERT, table, columns);
  const { rows } = await run(ACTS_AS_INSERT, paramsOf(probe), probe);
  return rows.length > 0;
}

/** It takes the bytes that `copyText` makes. */
export const copyStatement = ({ table, columns }: LoadTarget): string =>
  `COPY ${table} (${columns.join(", ")}) FROM STDIN`;
