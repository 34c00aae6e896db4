import { upgradeDuckdb } from "../../compiled/format1/duckdb.js";
import type { Engine } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import type { Request } from "../../contract/request.js";
import { withTuples } from "../repeat-tuple.js";
import { translate } from "./errors.js";
import { withFiles } from "./files.js";
import { paramsOf } from "./values.js";

function sqlOf({ statement, values, explain, wants, writes }: Request): string {
  if (explain) return `EXPLAIN ${statement.text}`;
  if (wants === "first") return `FROM (${statement.text}\n) LIMIT 1`;
  // Rows that give no column are the only ones that go in as tuples.
  return writes && Array.isArray(values[0]) ? withTuples(statement, values[0].length).text : statement.text;
}

/** DuckDB, for a driver. `Param` lists what its parameters can be. */
export const duckdb: Engine = {
  dialect: "duckdb",
  // Each transaction reads a snapshot, and as they take turns, they are serializable.
  begin: () => ["BEGIN"],
  // DuckDB would refuse the second of two writes that touch the same row.
  hasOneWriter: true,
  loadsInBulk: true,
  async run(connection, given) {
    const request = await withFiles(given, connection);
    return connection.run(sqlOf(request), paramsOf(request), request);
  },
  async open(connection, given) {
    if (!connection.stream) fail("UNSUPPORTED", "This client cannot stream. Use collect.");
    const request = await withFiles(given, connection);
    return connection.stream(request.statement.text, paramsOf(request), request);
  },
  translate,
  upgrade: upgradeDuckdb,
};
