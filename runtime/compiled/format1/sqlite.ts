import type { Engine } from "../../contract/driver.js";
import { rowMarksIn } from "./common.js";

export const upgradeSqlite: Engine["upgrade"] = (statement, _chain, bulk) =>
  bulk ? { ...statement, marks: rowMarksIn(statement.text) } : statement;
