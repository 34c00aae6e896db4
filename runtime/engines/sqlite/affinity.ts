// A client may bind every number as a real, so an insert casts its integers. That takes a tenth of its time, and a
// column with INTEGER or NUMERIC affinity does the same by itself.
import { plain } from "../../contract/request.js";
import type { BulkWrite } from "../../contract/statement.js";
import type { Runner } from "../../sessions/session.js";

/** In every schema, as any of them may be the one that the name means. Views and virtual tables convert nothing. */
const COLUMNS = `
SELECT c.name, t.type = 'table' AND (c.type LIKE '%INT%' OR c.type = 'NUMERIC')
FROM pragma_table_list(?) AS t, pragma_table_info(t.name, t.schema) AS c`;

/** Whether the table turns whole reals into integers in all of these columns. */
export async function storesIntegers(
  { run }: Runner,
  { table, columns }: Required<BulkWrite>["integers"],
): Promise<boolean> {
  const { rows } = await run(plain(COLUMNS, table));
  return columns.every((column) => {
    const namesakes = rows.filter(([name]) => (name as string).toLowerCase() === column.toLowerCase());
    return namesakes.length > 0 && namesakes.every(([, converts]) => converts);
  });
}
