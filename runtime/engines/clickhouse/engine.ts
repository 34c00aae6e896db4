import { upgradeClickhouse } from "../../compiled/format1/clickhouse.js";
import type { Engine } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { translate } from "./errors.js";
import { open, run } from "./run.js";

/** ClickHouse. A client binds `params[0]` as `p1` and so on, and sends `request.settings` with the statement. */
export const clickhouse: Engine = {
  dialect: "clickhouse",
  begin() {
    const advice = "Run each statement on db; copyTo and compute are all or nothing by themselves.";
    return fail("UNSUPPORTED", `ClickHouse has no transactions. ${advice}`);
  },
  lacksTransactions: true,
  run,
  open,
  translate,
  upgrade: upgradeClickhouse,
};

/** The engine for `readOnly`, which sends no write. */
export const readOnlyClickhouse: Engine = {
  ...clickhouse,
  run(connection, request) {
    if (request.writes && !request.explain) fail("DATABASE", "The database was opened with readOnly.");
    return run(connection, request);
  },
};
