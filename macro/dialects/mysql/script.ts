// MySQL has no RETURNING, so such a write is several statements, which the driver runs in one transaction.
import type { Write } from "../../plan/write.js";
import type { Dialect } from "../../sql/dialect.js";
import { tableName } from "../../sql/select-scope.js";
import { joined, pieces, type Sql } from "../../sql/text.js";
import { returnedItems } from "../../sql/writes.js";

export const script = (statements: readonly Sql[]): Sql => joined(statements, ";\n");

/** Selects the columns of `returning`. `rows` is what follows the table's name, and picks the rows. */
export const selectReturned = (dialect: Dialect, write: Write, rows: Sql): Sql =>
  pieces(["SELECT ", joined(returnedItems(dialect, write)), `\nFROM ${tableName(dialect, write.table)}`, rows]);
