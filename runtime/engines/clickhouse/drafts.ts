// There are no transactions, so a new table is filled under another name and then swapped in.
import { PREFIXES, quoteName, quoteText } from "../../contract/clickhouse.js";
import { fail } from "../../contract/errors.js";
import { plain, type Request } from "../../contract/request.js";
import { DRAFT_PREFIX, type Drafts, type RunOwn, type Target, type TargetColumn } from "../storage.js";

export const keysOf = (columns: readonly TargetColumn[]): string =>
  columns.flatMap(({ primaryKey, name }) => (primaryKey ? [quoteName(name)] : [])).join(", ");

const change = (sql: string): Request => ({ ...plain(sql), writes: true });

const databaseOf = ({ schema }: Target): string => (schema ? quoteText(schema) : "currentDatabase()");

/** A plain table would take its place on this server alone, and the others would go on with the old rows. */
async function requireReplaceable(run: RunOwn, target: Target): Promise<void> {
  const { name } = target.table;
  const where = `database = ${databaseOf(target)} AND name = ${quoteText(name)}`;
  const { rows } = await run(plain(`SELECT engine FROM system.tables WHERE ${where}`));
  const engine = String(rows[0]?.[0]);
  if (!/^(Distributed|Replicated)/.test(engine)) return;
  const problem = `Cannot overwrite ${JSON.stringify(name)}, as a ${engine} table lies on several servers.`;
  fail("UNSUPPORTED", `${problem} Empty it with TRUNCATE on each, and add the rows with insert().`);
}

/** A key only sorts the rows in ClickHouse. */
function requireUniqueKey(draft: string, keys: string): Request {
  const problem = `${PREFIXES.CONSTRAINT}two rows have the same primary key.`;
  return plain(`SELECT throwIf(count() > 1, '${problem}') FROM ${draft} GROUP BY ${keys} HAVING count() > 1`);
}

/** No lock tells whether a draft's maker is alive, so its age decides. Version 0.1.0 put no time in the name. */
function abandoned(target: Target): string {
  const named = `toUInt32OrNull(extract(name, '^${DRAFT_PREFIX}([0-9]+)_'))`;
  const begun = `ifNull(${named}, toUInt32(metadata_modification_time))`;
  return (
    `SELECT name FROM system.tables WHERE database = ${databaseOf(target)} ` +
    `AND match(name, '^${DRAFT_PREFIX}[0-9a-z_]+$') AND ${begun} < toUInt32(now() - INTERVAL 1 DAY)`
  );
}

/** `definitionOf` gives what follows CREATE. */
export const clickhouseDrafts = (definitionOf: (target: Target) => string): Drafts => ({
  abandoned: (run, target) => run(plain(abandoned(target))),
  requireReplaceable,

  async swap(run, { sqlName: draft }, target) {
    const { sqlName: table, overwrite, temporary, columns } = target;
    const keys = keysOf(columns);
    if (keys) await run(requireUniqueKey(draft, keys));
    if (temporary) {
      // A temporary table cannot be renamed.
      await run(change(`CREATE ${overwrite ? "OR REPLACE " : ""}${definitionOf(target)} AS SELECT * FROM ${draft}`));
    } else if (overwrite) {
      await run(change(`CREATE TABLE IF NOT EXISTS ${table} AS ${draft}`));
      await run({ ...change(`EXCHANGE TABLES ${draft} AND ${table}`), cleansUp: true });
    } else {
      await run(change(`RENAME TABLE ${draft} TO ${table}`));
    }
  },
});
