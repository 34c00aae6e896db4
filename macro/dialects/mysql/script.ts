// MySQL has no RETURNING, so such a write is several statements, which the runtime runs in one transaction.
import type { Role } from "../../../runtime/contract/statement.js";
import type { Write } from "../../plan/write.js";
import type { Dialect } from "../../sql/dialect.js";
import { tableName } from "../../sql/select-scope.js";
import { joined, marked, pieces, type Sql } from "../../sql/text.js";
import { returnedItems } from "../../sql/writes.js";

export const script = (steps: readonly Sql[]): Sql => joined(steps, ";\n");

export const step = (role: Role, statement: Sql): Sql => marked({ kind: "step", role }, statement);

/** The part of a script that `explain` shows. */
export const planned = (statement: Sql): Sql => marked({ kind: "plan" }, statement);

/** Selects the columns of `returning`. `rows` is what follows the table's name, and picks the rows. */
export const selectReturned = (dialect: Dialect, write: Write, rows: Sql): Sql =>
  step(
    "read",
    pieces(["SELECT ", joined(returnedItems(dialect, write)), `\nFROM ${tableName(dialect, write.table)}`, rows]),
  );
