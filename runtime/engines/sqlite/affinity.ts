// The driver binds every number as a real, so an insert casts its integers. That takes a tenth of its time, and a
// column with INTEGER or NUMERIC affinity does the same by itself.
import type { BulkWrite } from "../../contract/statement.js";
import type { Scope } from "../../database/scope.js";
import type { RawRow } from "../../contract/request.js";

/** In every schema, as any of them may be the one that the name means. Views and virtual tables convert nothing. */
const COLUMNS = `
SELECT c.name, t.type = 'table' AND (c.type LIKE '%INT%' OR c.type = 'NUMERIC')
FROM pragma_table_list(?) AS t, pragma_table_info(t.name, t.schema) AS c`;

/** Whether the table turns whole reals into integers in all of these columns. */
export async function storesIntegers(
  { session }: Scope,
  { table, columns }: NonNullable<BulkWrite["integers"]>,
): Promise<boolean> {
  const found = (await session.query({ text: COLUMNS, slots: [0], values: [table] })) as RawRow[];
  return columns.every((column) => {
    const namesakes = found.filter(([name]) => (name as string).toLowerCase() === column.toLowerCase());
    return namesakes.length > 0 && namesakes.every(([, converts]) => converts);
  });
}
