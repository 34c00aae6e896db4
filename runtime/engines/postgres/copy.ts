// COPY loads rows in less than half the time of INSERT, and is used wherever the two do the same.
import { pipeline } from "node:stream/promises";
import type { CopyTarget, Outcome } from "../../contract/driver.js";
import type { RawRow, Request } from "../../contract/request.js";
import { send, type Sender } from "../../clients/postgres/connection.js";
import { copyText } from "./copy-text.js";
import { translate } from "./errors.js";

/** COPY refuses views and row security, skips rules, overrides GENERATED ALWAYS, and drops a zone for `timestamp`. */
const ACTS_AS_INSERT = `
SELECT 1 FROM pg_catalog.pg_class c
WHERE c.oid = to_regclass($1) AND c.relkind IN ('r', 'p') AND NOT c.relrowsecurity AND NOT c.relhasrules
  AND NOT EXISTS (
    SELECT FROM pg_catalog.pg_attribute a
    WHERE a.attrelid = c.oid AND '"' || replace(a.attname, '"', '""') || '"' = ANY ($2::text[])
      AND (a.attidentity = 'a' OR a.atttypid = 'timestamp'::regtype))`;

export async function actsAsInsert(sender: Sender, { table, columns }: CopyTarget): Promise<boolean> {
  const probe = { text: ACTS_AS_INSERT, slots: [0, 1], values: [table, columns] };
  return ((await send(sender, probe, false)) as RawRow[]).length > 0;
}

export async function copyRows(sender: Sender, request: Request, target: CopyTarget): Promise<Outcome> {
  try {
    const stream = await sender.unsafe(`COPY ${target.table} (${target.columns.join(", ")}) FROM STDIN`).writable();
    await pipeline(copyText(target), stream);
    return (stream as typeof stream & { count: number }).count;
  } catch (error) {
    throw translate(error, request);
  }
}
