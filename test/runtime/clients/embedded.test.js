// The driver suite, on the clients that run in this process.
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import test from "ava";
import Sqlite from "better-sqlite3";
import { connect } from "tidychain";
import { createDatabase, sqlite } from "tidychain/driver";
import { driverSuite } from "tidychain/driver/suite";
import { wrap as wrapDuckdb } from "tidychain/duckdb";
import { wrap as wrapSqlite } from "tidychain/sqlite";
import { scratchFolder } from "../../support/app.js";
import { testDriver } from "../../support/suite.js";

const path = join(scratchFolder(), "suite.db");

testDriver(test, "better-sqlite3", {
  dialect: "sqlite",
  open: (options) => wrapSqlite(new Sqlite(":memory:"), options),
  lacks: ["cancelling"],
});

testDriver(test, "a DuckDB instance", {
  dialect: "duckdb",
  open: (options) => connect("duckdb::memory:", options),
  lacks: ["savepoints"],
});

testDriver(test, "a DuckDB connection", {
  dialect: "duckdb",
  open: async (options) => wrapDuckdb(await (await DuckDBInstance.create(":memory:")).connect(), options),
  lacks: ["savepoints"],
});

function minimal(safeIntegers) {
  function open(options) {
    const client = new Sqlite(path).defaultSafeIntegers(safeIntegers);
    function run(sql, params) {
      const statement = client.prepare(sql);
      if (statement.reader) return { rows: statement.raw().all(params) };
      return { rows: [], rowsAffected: statement.run(params).changes };
    }
    return createDatabase({ engine: sqlite, run, close: () => client.close() }, options);
  }
  const lacks = ["transactions", "streams", "functions", "cancelling"];
  return { dialect: "sqlite", open, lacks, openForSetUp: () => connect(`sqlite:${path}`) };
}

testDriver(test, "a client with only run", minimal(true));

test.serial("the suite fails a client that rounds large integers", async (t) => {
  const [first] = driverSuite(minimal(false));
  await t.throwsAsync(first.run, { code: "OVERFLOW" });
});

test("createDatabase refuses what is no driver", (t) => {
  for (const driver of [undefined, {}, { engine: sqlite }, { engine: "sqlite", run() {} }]) {
    t.throws(() => createDatabase(driver), { code: "BAD_CLIENT" });
  }
});
