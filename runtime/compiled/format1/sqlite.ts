import type { Statement } from "../../contract/statement.js";
import { rowMarksIn } from "./common.js";

/** On SQLite only an insert of rows needs more than format 1 says. So this comes with inserts, and not with the engine. */
export const upgradeSqliteInsert = (statement: Statement): Statement => ({
  ...statement,
  marks: rowMarksIn(statement.text),
});
