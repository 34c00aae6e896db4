import type { SingleDriver } from "../../contract/driver.js";
import { sqlite } from "../../engines/sqlite/engine.js";
import { withPlainCells } from "../../engines/sqlite/plain-cells.js";
import { kyselyDriver, type KyselyTransaction, send } from "./handle.js";

export const kyselySqliteDriver = (trx: KyselyTransaction): SingleDriver =>
  kyselyDriver(sqlite, (sql, params, request) => send(trx, withPlainCells(sql, request), params));
