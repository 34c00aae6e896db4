// There are no transactions, so a new table is filled under another name and then swapped in.
import { PREFIXES, quoteName, quoteText } from "../../contract/clickhouse.js";
import { plain, type Request } from "../../contract/request.js";
import { DRAFT_PREFIX, type Drafts, type Target, type TargetColumn } from "../storage.js";

export const keysOf = (columns: readonly TargetColumn[]): string =>
  columns.flatMap(({ primaryKey, name }) => (primaryKey ? [quoteName(name)] : [])).join(", ");

const change = (sql: string): Request => ({ ...plain(sql), writes: true });

/** A key only sorts the rows in ClickHouse. */
function requireUniqueKey(draft: string, keys: string): Request {
  const problem = `${PREFIXES.CONSTRAINT}two rows have the same primary key.`;
  return plain(`SELECT throwIf(count() > 1, '${problem}') FROM ${draft} GROUP BY ${keys} HAVING count() > 1`);
}

/** No lock tells whether a draft's maker is alive, so its age decides. Version 0.1.0 put no time in the name. */
function abandoned({ schema }: Target): string {
  const database = schema ? quoteText(schema) : "currentDatabase()";
  const named = `toUInt32OrNull(extract(name, '^${DRAFT_PREFIX}([0-9]+)_'))`;
  const begun = `ifNull(${named}, toUInt32(metadata_modification_time))`;
  return (
    `SELECT name FROM system.tables WHERE database = ${database} ` +
    `AND match(name, '^${DRAFT_PREFIX}[0-9a-z_]+$') AND ${begun} < toUInt32(now() - INTERVAL 1 DAY)`
  );
}

/** `definitionOf` gives what follows CREATE. */
export const clickhouseDrafts = (definitionOf: (target: Target) => string): Drafts => ({
  abandoned,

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
