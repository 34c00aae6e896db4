import type { Engine } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { translate } from "./errors.js";
import { open, run } from "./run.js";

/** Spark. A client binds `params[0]` as `:p1` and so on, in a session that has the settings of `sparkSettings`. */
export const spark: Engine = {
  dialect: "spark",
  begin: () => fail("UNSUPPORTED", "Spark has no transactions. Run each statement on db."),
  lacksTransactions: true,
  run,
  open,
  translate,
};

/** The engine for `readOnly`, which sends no write. */
export const readOnlySpark: Engine = {
  ...spark,
  run(connection, request) {
    if (request.writes && !request.explain) fail("DATABASE", "The database was opened with readOnly.");
    return spark.run(connection, request);
  },
};
