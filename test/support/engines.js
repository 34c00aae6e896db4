// The engines that the language's tests run on. TIDYCHAIN_ENGINES chooses among them, as in "sqlite,postgres".
import { connect } from "tidychain";
import { openShards } from "../engines/clickhouse/shards.js";
import { freshMysqlUrl } from "../engines/mysql/server.js";
import { freshOdbcUrl } from "../engines/odbc/url.js";
import { freshSparkUrl } from "../engines/spark/server.js";
import { freshPostgresUrl } from "./postgres.js";

const FRESH_URLS = {
  sqlite: () => "sqlite::memory:",
  postgres: freshPostgresUrl,
  clickhouse: () => "clickhouse::memory:",
  duckdb: () => "duckdb::memory:",
  mysql: freshMysqlUrl,
  odbc: freshOdbcUrl,
  spark: freshSparkUrl,
};

export const ENGINES = (process.env.TIDYCHAIN_ENGINES ?? "sqlite,postgres,duckdb").split(",");

/** ODBC reaches Postgres, and "shards" is a cluster of two ClickHouse servers on which every table is Distributed. */
const DIALECT_OF = { odbc: "postgres", shards: "clickhouse" };
export const dialectsOf = (engines) => [...new Set(engines.map((engine) => DIALECT_OF[engine] ?? engine))];
export const DIALECTS = dialectsOf(ENGINES);

/** The URL of a new, empty database. */
export const freshUrl = async (engine) => FRESH_URLS[engine]();

/** Connects to a new, empty database. */
export const openDatabase = async (engine) => (engine === "shards" ? openShards() : connect(await freshUrl(engine)));

/** `test.serial` for a test of `update` or `remove`, which Spark lacks. */
export const testWhereRowsChange = (test) => (ENGINES.includes("spark") ? test.serial.skip : test.serial);
