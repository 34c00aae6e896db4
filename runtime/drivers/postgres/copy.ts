// COPY loads rows in less than half the time of INSERT, and is used wherever the two do the same.
import { finished } from "node:stream/promises";
import type { Scalar } from "../../compiled/query.js";
import type { CopyTarget, Outcome, RawRow, Request } from "../driver.js";
import { send, type Sender } from "./connection.js";
import { translate } from "./errors.js";
import { hex } from "./values.js";

/** Below this, COPY's extra round trips cost more than it saves. */
export const LEAST_COPY_ROWS = 2000;
/** Small, so that the server stores one chunk while the next is being spelled. */
const CHUNK_LENGTH = 32_000;
const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r" };
const SPECIAL = /[\\\t\n\r]/;

/** COPY refuses views and row security, skips rules, overrides GENERATED ALWAYS, and drops a zone for `timestamp`. */
const ACTS_AS_INSERT = `
SELECT 1 FROM pg_catalog.pg_class c
WHERE c.oid = to_regclass($1) AND c.relkind IN ('r', 'p') AND NOT c.relrowsecurity AND NOT c.relhasrules
  AND NOT EXISTS (
    SELECT FROM pg_catalog.pg_attribute a
    WHERE a.attrelid = c.oid AND '"' || replace(a.attname, '"', '""') || '"' = ANY ($2::text[])
      AND (a.attidentity = 'a' OR a.atttypid = 'timestamp'::regtype))`;

function spellCell(cell: Scalar): string {
  if (typeof cell === "string") {
    return SPECIAL.test(cell) ? cell.replace(/[\\\t\n\r]/g, (char) => ESCAPES[char]!) : cell;
  }
  if (cell === null) return "\\N";
  return typeof cell === "object" ? `\\\\x${hex(cell)}` : `${cell}`;
}

export async function actsAsInsert(sender: Sender, { table, columns }: CopyTarget): Promise<boolean> {
  const probe = { text: ACTS_AS_INSERT, slots: [0, 1], values: [table, columns] };
  return ((await send(sender, probe, false)) as RawRow[]).length > 0;
}

function spellRow(row: CopyTarget["rows"][number]): string {
  let line = "";
  for (let index = 0, separator = ""; index < row.length; index++) {
    const cell = row[index];
    if (cell === undefined) continue;
    line += separator + (typeof cell === "number" ? cell : spellCell(cell));
    separator = "\t";
  }
  return `${line}\n`;
}

export async function copyRows(sender: Sender, request: Request, target: CopyTarget): Promise<Outcome> {
  const { table, columns, rows } = target;
  try {
    const stream = await sender.unsafe(`COPY ${table} (${columns.join(", ")}) FROM STDIN`).writable();
    let chunk = "";
    for (const row of rows) {
      chunk += spellRow(row);
      if (chunk.length < CHUNK_LENGTH) continue;
      stream.write(chunk);
      chunk = "";
    }
    await finished(stream.end(chunk));
    return (stream as typeof stream & { count: number }).count;
  } catch (error) {
    throw translate(error, request);
  }
}
