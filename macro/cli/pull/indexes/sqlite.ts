import type { IndexReader } from "./found.js";
import { partsOfIndex } from "./parts.js";

// The index of a UNIQUE constraint has no SQL, and no expression.
const INDEXES = `
SELECT owner.name, list."unique", own.sql,
  (SELECT json_group_array(name ORDER BY seqno) FROM pragma_index_info(list.name))
FROM sqlite_master AS owner, pragma_index_list(owner.name) AS list
LEFT JOIN sqlite_master AS own ON own.type = 'index' AND own.name = list.name
WHERE owner.type = 'table' AND owner.rootpage > 0 AND list.origin <> 'pk' AND NOT list.partial`;

type Cells = [table: string, unique: number, createSql: string | null, fields: string];

export const sqliteIndexes: IndexReader = async (select) =>
  ((await select(INDEXES)) as Cells[]).map(([table, unique, createSql, fields]) => ({
    schema: "main",
    table,
    unique: Boolean(unique),
    parts: createSql ? partsOfIndex(createSql) : (JSON.parse(fields) as string[]).map((field) => ({ field })),
  }));
