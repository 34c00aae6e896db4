import { LOWER_CASE_COLUMN } from "../../../../runtime/contract/mysql.js";
import type { IndexPart } from "../../../plan/table.js";
import { tokensOf } from "../tokens.js";
import type { FoundIndex, IndexReader } from "./found.js";
import { partIn } from "./parts.js";

/** Only MySQL has indexes of expressions. */
const partsSql = (expression: string): string => `
SELECT table_schema, table_name, index_name, non_unique, column_name, ${expression}
FROM information_schema.statistics
WHERE table_schema = DATABASE() AND index_name <> 'PRIMARY' AND index_type IN ('BTREE', 'HASH')
ORDER BY seq_in_index`;

/** The hidden columns by which `copyTo` indexes lower case. */
const LOWERED = `
SELECT table_name, column_name, generation_expression FROM information_schema.columns
WHERE table_schema = DATABASE() AND column_name LIKE '${LOWER_CASE_COLUMN}%'`;

type Cells = [schema: string, table: string, index: string, repeats: number, field: string | null, sql: string | null];

/** MariaDB prints LOWER as lcase. */
const partOfSql = (sql: unknown): IndexPart | undefined => partIn(tokensOf(String(sql).replace(/^lcase\(/, "lower(")));

export const mysqlIndexes: IndexReader = async (select) => {
  const [version] = (await select("SELECT VERSION()"))[0]!;
  const rows = (await select(partsSql(String(version).includes("MariaDB") ? "NULL" : "expression"))) as Cells[];
  const lowered = await select(LOWERED);
  const indexes = new Map<string, FoundIndex>();
  for (const [schema, table, name, repeats, field, expression] of rows) {
    const sql = expression ?? lowered.find(([owner, column]) => owner === table && column === field)?.[2];
    const part = sql ? partOfSql(sql) : { field: String(field) };
    const key = JSON.stringify([table, name]);
    indexes.set(key, { schema, table, unique: !Number(repeats), parts: [...(indexes.get(key)?.parts ?? []), part] });
  }
  return [...indexes.values()];
};
