// DDL commits by itself, so a new table is filled under another name and then renamed.
import { hasCode } from "../../contract/errors.js";
import { plain } from "../../contract/request.js";
import { DRAFT_PREFIX, type Drafts, type RunOwn, type Target } from "../storage.js";
import { either } from "./settings.js";
import { asserting, literal } from "./spelling.js";

const LOCK_WAIT_TIMEOUT = "1205";
const PAUSE_MS = 50;
/** One attempt in so many waits for a second, or short readers that overlap could keep the rename out for ever. */
const PATIENT_ATTEMPT = 100;

const databaseOf = ({ schema }: Target): string => (schema ? literal(schema) : "DATABASE()");

/** Foreign keys would follow the old table to its new name, and a view would be renamed as a table is. */
function requireReplaceable(target: Target): string {
  const name = literal(target.table.name);
  const database = databaseOf(target);
  const isIt = `table_schema = ${database} AND table_name = ${name}`;
  const referring = `referenced_table_schema = ${database} AND referenced_table_name = ${name} AND NOT (${isIt})`;
  const isFree =
    `NOT EXISTS (SELECT 1 FROM information_schema.key_column_usage WHERE ${referring}) ` +
    `AND NOT EXISTS (SELECT 1 FROM information_schema.views WHERE ${isIt})`;
  const message = "Cannot overwrite a view, or a table that foreign keys refer to. Use remove() and insert() instead.";
  return `SET @tidychain = ${asserting(isFree, "DATABASE", message)}`;
}

/**
 * A RENAME waits for each transaction that has read the table, and all new readers then wait behind it. So it gives up
 * at once and is tried again. MySQL's shortest wait is a second, and readers get as long a turn after it.
 */
async function rename(run: RunOwn, moves: string): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    const seconds = attempt % PATIENT_ATTEMPT ? either("0", "1") : "1";
    await run(plain(`SET lock_wait_timeout = ${seconds}`));
    const started = Date.now();
    try {
      await run({ ...plain(`RENAME TABLE ${moves}`), writes: true });
      return;
    } catch (error) {
      if (!hasCode(error, "DATABASE") || error.engineCode !== LOCK_WAIT_TIMEOUT) throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, Math.max(Date.now() - started, PAUSE_MS)));
  }
}

async function swapLasting(run: RunOwn, draft: string, target: Target): Promise<void> {
  const { sqlName: table, overwrite } = target;
  if (overwrite) await run(plain(requireReplaceable(target)));
  await run(plain("SET @tidychain_lock_wait_timeout = @@lock_wait_timeout"));
  try {
    await rename(run, `${draft} TO ${table}`);
  } catch (error) {
    if (!overwrite || !hasCode(error, "TABLE_EXISTS")) throw error;
    // One RENAME is atomic. It leaves the old table under the draft's name, which is dropped afterwards.
    const aside = draft.replace(/`$/, "_old`");
    await rename(run, `${table} TO ${aside}, ${draft} TO ${table}, ${aside} TO ${draft}`);
  } finally {
    const restore = plain("SET lock_wait_timeout = @tidychain_lock_wait_timeout");
    await Promise.allSettled([run({ ...restore, cleansUp: true })]);
  }
}

/** Version 0.1.0 took no lock, and put no time in the name. */
const abandoned = (target: Target): string =>
  `SELECT table_name FROM information_schema.tables WHERE table_schema = ${databaseOf(target)} ` +
  `AND table_name REGEXP '^${DRAFT_PREFIX}[0-9a-z_]+$' AND IS_FREE_LOCK(table_name) ` +
  `AND (table_name REGEXP '^${DRAFT_PREFIX}[0-9]+_' OR create_time < NOW() - INTERVAL 1 DAY)`;

export const mysqlDrafts: Drafts = {
  // The server frees a named lock when its connection ends.
  claim: (name) => `DO GET_LOCK(${literal(name)}, 0)`,
  unclaim: (name) => `DO RELEASE_LOCK(${literal(name)})`,
  abandoned: (run, target) => run(plain(abandoned(target))),

  async swap(run, { sqlName: draft }, target) {
    // For some seconds InnoDB would take the table for nearly empty, and join it by trying every pair of rows.
    await run(plain(`ANALYZE TABLE ${draft}`));
    if (!target.temporary) return swapLasting(run, draft, target);
    if (target.overwrite) await run(plain(`DROP TEMPORARY TABLE IF EXISTS ${target.sqlName}`));
    await run({ ...plain(`ALTER TABLE ${draft} RENAME TO ${target.sqlName}`), cleansUp: true });
  },
};
